"""What a point used by day or month, from whatever form its meter data has."""

from collections.abc import Iterator, Sequence
from datetime import date

from domain.kernel.errors import InvalidInput
from domain.kernel.period import DAY, Period
from domain.metering.meter import Meter
from domain.metering.usage import Measure
from projections.billing.bill import check_length
from projections.billing.load import Step


def consumption(meter: Meter, period: Period, step: Step) -> Iterator[tuple[Period, Measure | None]]:
    """The kWh of each interval, as a bill would share them out. None unless every day of the interval has data."""
    if step is Step.QUARTER_HOUR:
        raise InvalidInput("Consumption is by DAY or MONTH. The field profile has the quarter-hours.", field="by")
    check_length(period)
    for month in period.by_month():
        missing = month.without(span.period for span in meter.spans_in(month))
        cuts = [month.first + DAY * count for count in range(month.days)] if step is Step.DAY else []
        for days in month.cut_at(cuts):
            yield days, None if any(map(days.touches, missing)) else meter.usage(days).kwh()


def data_until(meter: Meter, within: Sequence[Period]) -> date | None:
    """The last of these days that has data for all of it."""
    extent = meter.extent
    for days in filter(None, map(extent.overlap, reversed(within))) if extent else ():
        for month in reversed(days.by_month()):
            if spans := meter.spans_in(month):
                return min(spans[-1].period.last, month.last)
    return None
