"""Lines for the monthly fees: each runs on until its basis or the breaker changes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from domain.charges.capacity import capacity_fee
from domain.charges.fee import Fee
from domain.charges.feeder import price_changes
from domain.charges.generation import plant_changes, with_generation
from domain.charges.line import ChargeKind, Line
from domain.charges.proration import ONE_MONTH, months_of
from domain.charges.segment import Segment
from domain.charges.transformer import reservation_fee
from domain.kernel.grid import Breaker
from domain.kernel.messages import Formula
from domain.kernel.period import Period
from domain.kernel.provenance import NO_PROVENANCE, events_at

_BY_BREAKER = ChargeKind.CAPACITY, ChargeKind.FIXED


@dataclass(slots=True)
class _Piece:
    fee: Fee
    period: Period
    breaker: Breaker | None


class MonthlyLines:
    """Makes the monthly lines of one bill's segments.

    Most months cost what the one before did, and are not worked out again.
    """

    def __init__(self) -> None:
        self._last: tuple[Segment, list[Line]] | None = None

    def of(self, segment: Segment) -> list[Line]:
        if not _is_plain_month(segment):
            return _lines(segment)
        if self._last and self._last[0].terms is segment.terms and self._last[0].tariff is segment.tariff:
            return [line.for_days(segment.period) for line in self._last[1]]
        self._last = segment, _lines(segment)
        return self._last[1]


def _is_plain_month(segment: Segment) -> bool:
    """A whole month whose fees rest on its terms and its tariff alone: on no regime, no use and no other point."""
    details = segment.terms.details
    return (
        segment.terms.is_monthly
        and segment.period.is_whole_months
        and len(segment.spells) == 1
        and segment.bounded_by is NO_PROVENANCE
        and not (segment.regimes or details.feeder_of or details.generator or details.traction_lead)
    )


def _lines(segment: Segment) -> list[Line]:
    pieces: list[_Piece] = []
    latest: dict[object, _Piece] = {}
    for piece in _pieces(segment):
        fee = piece.fee
        last = latest.get(label := (fee.label.id, fee.label.values))
        if (
            last
            and last.period.is_followed_by(piece.period)
            and (last.fee.basis, last.breaker) == (fee.basis, piece.breaker)
        ):
            last.period = Period(last.period.first, piece.period.last)
            last.fee = replace(last.fee, provenance=last.fee.provenance | fee.provenance | fee.price.provenance)
        else:
            pieces.append(piece)
            latest[label] = piece
    return [_line(segment, piece.fee, piece.period) for piece in pieces]


def _pieces(segment: Segment) -> Iterator[_Piece]:
    other_points_change = price_changes(segment) | plant_changes(segment)
    for spell in segment.spells:
        terms = spell.terms
        for days in spell.period.cut_at(other_points_change):
            fees = with_generation(segment, terms, days.first, capacity_fee(segment, terms, days.first))
            for fee in filter(None, (*fees, reservation_fee(segment, terms))):
                follows_breaker = fee.prorated and fee.kind in _BY_BREAKER
                yield _Piece(fee, days, terms.breaker if follows_breaker else None)


def _line(segment: Segment, fee: Fee, period: Period) -> Line:
    rule = segment.tariff.level.part_month
    usual_count = (rule.monthly_metered_day if segment.terms.is_monthly else None) or rule.day
    months = months_of(period, rule, fee.day_count or usual_count) if fee.prorated else ONE_MONTH
    provenance = fee.price.provenance | fee.provenance | months.provenance
    for spell in segment.spells[:-1]:
        if spell.period.last == period.last and spell.ended_by:
            provenance |= events_at(spell.ended_by)
    return segment.line(
        fee.kind,
        fee.label,
        fee.size * months.value,
        f"{fee.unit}·month" if fee.unit else "month",
        fee.price.per_unit,
        Formula("{} × {} × {}", fee.words, fee.price, months.words),
        provenance,
        period=period,
        estimated=fee.estimated,
        is_capacity_charge=fee.is_capacity_charge,
    )
