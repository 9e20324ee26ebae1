"""What a PDF says about the meter and the use: the readings, and the chart beside the year before."""

from collections.abc import Iterator
from datetime import date

from domain.invoicing.layouts import Layout
from domain.kernel.energy import Energy
from domain.kernel.exact import ZERO
from domain.kernel.period import DAY, Period, month_of
from domain.metering.events import ReadingRecorded
from domain.metering.usage import Measure
from infra.documents.language import Language
from infra.documents.printable import Printable
from projections.invoicing.yearly_comparison import compared


def meter_lines(printed: Printable, language: Language) -> list[str]:
    """A meter is named also where the bill rests on its quarter-hours or on totals."""
    document, dials = printed.document, list(_dials(printed, language))
    meter = printed.then.meter(document.point) if document.layout >= Layout.WITH_ELECTRICITY and document.days else None
    edges = (day for days in document.days for day in (days.first, days.last))
    used = filter(None, map(meter.register_on, edges)) if meter else ()
    names = (
        language.words["meter"].format(each.installed.fact.serial, each.installed.fact.multiplier) for each in used
    )
    return [*(name for name in dict.fromkeys(names) if name not in dials), *dials]


def chart(printed: Printable, language: Language) -> list[dict[str, object]]:
    """A pair of bars for each month. A height is in thousandths of the highest."""
    document = printed.document
    pairs = compared(printed.then.meter(document.point), document.days, printed.own_days)
    highest = max((kwh.value for pair in pairs for kwh in (pair.now, pair.before) if kwh), default=ZERO)

    def bar(kwh: Measure | None) -> dict[str, object]:
        if kwh is None:
            return {"text": "–", "height": 0}
        text = "≈ " * kwh.estimated + language.number(kwh.value, 3 if len(pairs) == 1 else 0)
        return {"text": text, "height": int(1000 * kwh.value / highest) if highest else 0}

    def name(period: Period) -> str:
        is_one_month = len(pairs) > 1 or period == month_of(period.first)
        return f"{period.first.month}/{period.first.year}" if is_one_month else language.locale.say(period)

    if not any(pair.now for pair in pairs):
        return []
    return [{"name": name(pair.period), "before": bar(pair.before), "now": bar(pair.now)} for pair in pairs]


def _dials(printed: Printable, language: Language) -> Iterator[str]:
    """The readings to print: only those on the customer's own days and their eve.

    One further off may be another tenant's.
    """
    words, own = language.words, Period(printed.supplied.first - DAY, printed.supplied.last)

    def shown(day: date, dials: Energy, how: str | None) -> Iterator[str]:
        figures = (f"{language.number(kwh, 3)} {band.upper() * (band != 'total')}" for band, kwh in dials.bands.items())
        if any(day in days or day + DAY in days for days in printed.own_days):
            yield f"{language.locale.say(day)}: {', '.join(map(str.strip, figures))}{f' ({words[how]})' if how else ''}"

    for fact in printed.dials:
        if isinstance(fact, ReadingRecorded):
            yield from shown(fact.day, fact.dials, "estimated" if fact.estimated_from else None)
            continue
        if fact.removed_dials:
            yield from shown(fact.day - DAY, fact.removed_dials, "removed") if fact.day > own.first + DAY else ()
        if fact.day <= own.last:
            yield words["meter"].format(fact.serial, fact.multiplier)
            is_read_since = any(fact.day <= other.day <= own.first for other in printed.dials if other is not fact)
            if not (printed.document.layout >= Layout.WITH_ELECTRICITY and is_read_since):
                yield from shown(fact.day, fact.dials, "installed")
