"""From what a meter counted to mean powers: a counter's advances, and the ratio of its transformers."""

from collections.abc import Callable

import numpy as np

from domain.kernel.errors import InvalidInput
from domain.kernel.exact import Fraction
from domain.kernel.slots import moment_of
from domain.metering.series import LARGEST_KW, Channel, Integers, Quality, Series, power
from infra.files.cells.numbers import LARGEST
from infra.files.cells.place import Place


def take_advances(
    series: Series, channel: Channel, lines: Integers, place: Callable[[int], Place], *, at_ends: bool
) -> None:
    """The channel holds a counter in billionths of a kWh. A quarter-hour without both its readings becomes a gap."""
    dials, quality, read = series.values[channel], series.quality[channel], np.flatnonzero(series.present[channel])
    for index in np.flatnonzero(np.diff(dials[read]) < 0)[:1]:
        earlier, later = read[index], read[index + 1]
        raise InvalidInput(
            "{place}: the counter falls from {earlier} to {later}."
            " If the meter was exchanged or rolled over, split the file there."
            " If it is no counter, give --column active=HEADING.",
            place(lines[later]),
            power(dials[earlier]),
            power(dials[later]),
        )
    both = np.where((quality[1:] > 0) & (quality[:-1] > 0), np.maximum(quality[1:], quality[:-1]), Quality.MISSING)
    advances = np.where(both > 0, np.diff(dials) * 4, 0)
    for index in np.flatnonzero(advances > LARGEST)[:1]:
        raise InvalidInput(
            "{place}: the counter's advance is more than {limit} kW.", place(lines[index + 1]), LARGEST_KW
        )
    edge = (1, 0) if at_ends else (0, 1)
    dials[:], quality[:] = np.pad(advances, edge), np.pad(both, edge)


def multiply(series: Series, multiplier: Fraction) -> None:
    """Multiply a series in place, rounding half up to a billionth of a kW."""
    if int(series.values.max()) * multiplier > LARGEST:
        moment = moment_of(series.start + int(series.values.max(axis=0).argmax()))
        raise InvalidInput(
            "With --multiplier, the value at {moment} is more than {limit} kW.", moment, LARGEST_KW, field="multiplier"
        )
    exact = series.values if multiplier.denominator == 1 else series.values.astype(object)
    series.values[:] = (2 * multiplier.numerator * exact + multiplier.denominator) // (2 * multiplier.denominator)
