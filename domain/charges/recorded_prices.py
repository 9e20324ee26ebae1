"""Lines at a price that the operator records. No decision gives its figure, so they cite none."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Generic

from domain.charges.energy import billed_kwh
from domain.charges.line import ChargeKind, Line
from domain.charges.segment import Segment
from domain.kernel.energy import KWH_PER_MWH, Band
from domain.kernel.events import Event
from domain.kernel.exact import Fraction
from domain.kernel.messages import Formula, Words
from domain.kernel.period import Period
from domain.kernel.provenance import Provenance, events_at
from domain.networks.prices import P


@dataclass(slots=True)
class Priced(Generic[P]):
    """Days on which a point owes one price."""

    days: Period
    event: Event[P]
    provenance: Provenance
    """Why the point owes this one."""


def run_on(segment: Segment, pieces: Iterable[Priced[P]]) -> list[Priced[P]]:
    """A line ends only where another recorded price, or none, takes over."""
    runs: list[Priced[P]] = []
    for piece in pieces:
        if runs and runs[-1].event is piece.event and runs[-1].days.is_followed_by(piece.days):
            runs[-1].days = Period(runs[-1].days.first, piece.days.last)
            runs[-1].provenance |= piece.provenance
        else:
            piece.provenance |= events_at(piece.event.position) | segment.terms.provenance("customer")
            piece.provenance |= segment.bounded_by
            runs.append(piece)
    return runs


def line_by_kwh(
    segment: Segment, kind: ChargeKind, label: Words, run: Priced[P], eur_per_mwh: Decimal, band: Band = "total"
) -> Line:
    kwh, price = billed_kwh(segment, band, run.days), Fraction(eur_per_mwh) / KWH_PER_MWH
    words, provenance = Formula("{} × {} €/MWh", kwh.words, eur_per_mwh), kwh.provenance | run.provenance
    return Line(kind, label, run.days, kwh.value, "kWh", price, words, provenance, None, kwh.estimated)
