"""Lines for the monthly fees: each runs on until its basis or the breaker changes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from domain.charges.capacity import capacity_fee
from domain.charges.fee import Fee
from domain.charges.feeder import price_changes
from domain.charges.generation import plant_changes, with_generation
from domain.charges.line import ChargeKind, Line
from domain.charges.proration import ONE_MONTH, months_of
from domain.charges.stretch import Stretch
from domain.charges.transformer import reservation_fee
from domain.connection import Breaker
from domain.grounds import Phrase, events_at
from domain.period import Period

_BY_BREAKER = ChargeKind.CAPACITY, ChargeKind.FIXED


@dataclass(slots=True)
class _Piece:
    fee: Fee
    period: Period
    breaker: Breaker | None


def monthly_lines(stretch: Stretch) -> list[Line]:
    pieces: list[_Piece] = []
    latest: dict[str, _Piece] = {}
    for piece in _pieces(stretch):
        fee = piece.fee
        last = latest.get(fee.label)
        if (
            last
            and last.period.is_followed_by(piece.period)
            and (last.fee.basis, last.breaker) == (fee.basis, piece.breaker)
        ):
            last.period = Period(last.period.first, piece.period.last)
            last.fee = replace(last.fee, grounds=last.fee.grounds | fee.grounds | fee.price.grounds)
        else:
            pieces.append(piece)
            latest[fee.label] = piece
    return [_line(stretch, piece.fee, piece.period) for piece in pieces]


def _pieces(stretch: Stretch) -> Iterator[_Piece]:
    other_points_change = price_changes(stretch) | plant_changes(stretch)
    for run in stretch.runs:
        terms = run.terms
        for days in run.period.cut_at(other_points_change):
            fees = with_generation(stretch, terms, days.first, capacity_fee(stretch, terms, days.first))
            for fee in filter(None, (*fees, reservation_fee(stretch, terms))):
                follows_breaker = fee.prorated and fee.kind in _BY_BREAKER
                yield _Piece(fee, days, terms.breaker if follows_breaker else None)


def _line(stretch: Stretch, fee: Fee, period: Period) -> Line:
    rule = stretch.tariff.level.part_month
    usual_count = (rule.monthly_metered_day if stretch.terms.is_monthly else None) or rule.day
    months = months_of(period, rule, fee.day_count or usual_count) if fee.prorated else ONE_MONTH
    grounds = fee.price.grounds | fee.grounds | months.grounds
    for run in stretch.runs[:-1]:
        if run.period.last == period.last and run.ended_by:
            grounds |= events_at(run.ended_by)
    return stretch.line(
        fee.kind,
        fee.label,
        fee.size * months.value,
        f"{fee.unit}·month" if fee.unit else "month",
        fee.price.per_unit,
        Phrase("{} × {} × {}", fee.words, fee.price, months.words),
        grounds,
        period=period,
        estimated=fee.estimated,
        is_capacity_charge=fee.is_capacity_charge,
    )
