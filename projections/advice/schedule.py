"""The cheapest RK month by month that the change rules would have let through.

Whether a change is allowed depends on the RK's type, on the clocks, and on the direction, but not on the size. So
the search keeps the cheapest way to each size for each type and clocks, and asks the real rules once for each move.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from domain.contracts.changes import RkChanged
from domain.contracts.connection import Rk
from domain.contracts.rules.objection import Severity
from domain.contracts.rules.rk import rk_change
from domain.contracts.terms import Clocks, Terms
from domain.contracts.transitions import after_trial
from domain.kernel.grid import Voltage
from projections.advice.rk_costs import NEVER, Month, RkCosts, sized

State = tuple[Rk | None, Clocks]
"""A kind of RK, or none agreed."""


@dataclass(frozen=True)
class _Way:
    cost: Decimal
    rks: tuple[Rk | None, ...]
    changes: int = 0

    @property
    def rank(self) -> tuple[Decimal, int]:
        return self.cost, self.changes


Ways = dict[State, dict[int, _Way]]
"""By the RK's size; 0 where none is agreed."""


def cheapest_schedule(costs: RkCosts, kinds: Sequence[Rk], before: Terms | None) -> list[Rk | None] | None:
    """An RK for each month. `before` is what the first month found; None if the point was connected then."""
    own = [before.rk.value] if before and before.rk else []
    sizes = sorted({*own, *(value for kind in kinds for value in costs.corners(kind))})
    ways: Ways = {}
    for number, month in enumerate(costs.months):
        moves = _moves(costs, month, ways, kinds, sizes) if number else _openings(costs, month, before, kinds, sizes)
        ways = {}
        for (kind, clocks), size, way in moves:
            rk = sized(kind, size) if kind else None
            if (cost := costs.cost(month, rk)) < NEVER:
                longer, by_size = (
                    _Way(way.cost + cost, (*way.rks, rk), way.changes),
                    ways.setdefault((kind, clocks), {}),
                )
                if size not in by_size or longer.rank < by_size[size].rank:
                    by_size[size] = longer
    best = min((way for by_size in ways.values() for way in by_size.values()), key=lambda way: way.rank, default=None)
    return list(best.rks) if best else None


def _openings(
    costs: RkCosts, month: Month, before: Terms | None, kinds: Sequence[Rk], sizes: Sequence[int]
) -> Iterator[tuple[State, int, _Way]]:
    nothing = _Way(Decimal(0), ())
    if before:
        kind, size = (sized(before.rk, 1), before.rk.value) if before.rk else (None, 0)
        yield from _moves(costs, month, {(kind, before.clocks): {size: nothing}}, kinds, sizes)
        return
    day = month.days.first
    clocks = Clocks(day, day, day, day)
    yield from (((kind, clocks), size, nothing) for kind in kinds for size in sizes)
    if month.terms.voltage is Voltage.NN:
        yield (None, clocks), 0, nothing


def _moves(
    costs: RkCosts, month: Month, ways: Ways, kinds: Sequence[Rk], sizes: Sequence[int]
) -> Iterator[tuple[State, int, _Way]]:
    for kind, terms, by_size in _within_the_mrk(costs, month, ways):
        yield from (((kind, _essential(terms, month)), size, way) for size, way in by_size.items())
        for new_kind in kinds:
            for old, new, origins in _directions(kind, new_kind, by_size, sizes):
                if clocks := _clocks_after(replace(terms, rk=old), new, month):
                    yield from (
                        ((new_kind, clocks), size, replace(way, changes=way.changes + 1)) for size, way in origins
                    )


def _within_the_mrk(costs: RkCosts, month: Month, ways: Ways) -> Iterator[tuple[Rk | None, Terms, dict[int, _Way]]]:
    """A new MRK takes the RK with it, and an RK that it cuts may be lowered further on that day."""
    for (kind, clocks), by_size in ways.items():
        terms, (lowest, highest) = _as_the_month_begins(month, clocks), costs.bounds(month, kind) if kind else (0, 0)
        dearest_first = sorted(by_size.items(), key=lambda pair: pair[1].rank, reverse=True)
        if kept := {max(size, lowest): way for size, way in dearest_first if size <= highest}:
            yield kind, terms, kept
        if cut := [way for size, way in dearest_first if size > highest]:
            yield kind, replace(terms, clocks=replace(terms.clocks, rk_cut_on=month.days.first)), {highest: cut[-1]}


def _directions(
    kind: Rk | None, new_kind: Rk, by_size: dict[int, _Way], sizes: Sequence[int]
) -> Iterator[tuple[Rk | None, Rk, Iterator[tuple[int, _Way]]]]:
    """A sample change for each direction, and the cheapest way to each size in that direction."""
    if kind != new_kind:
        best = min(by_size.values(), key=lambda way: way.rank)
        yield kind, new_kind, ((size, best) for size in sizes)
        return
    yield sized(new_kind, 1), sized(new_kind, 2), _best_so_far(by_size, sizes)
    yield sized(new_kind, 2), sized(new_kind, 1), _best_so_far(by_size, sizes[::-1])


def _best_so_far(by_size: dict[int, _Way], sizes: Sequence[int]) -> Iterator[tuple[int, _Way]]:
    best = None
    for size in sizes:
        if best:
            yield size, best
        if (way := by_size.get(size)) and (best is None or way.rank < best.rank):
            best = way


def _as_the_month_begins(month: Month, clocks: Clocks) -> Terms:
    """What really happened to the MRK and to a trial moves the clocks too."""
    real, day = month.terms.clocks, month.days.first
    terms = replace(
        month.terms,
        clocks=replace(
            clocks, size_since=max(clocks.size_since, real.mrk_changed_on or date.min), mrk_cuts=real.mrk_cuts
        ),
    )
    return after_trial(terms, day) if real.trial_ended_before == day else terms


def _clocks_after(terms: Terms, rk: Rk, month: Month) -> Clocks | None:
    fact = RkChanged(point=terms.point, day=month.days.first, rk=rk)
    if any(objection.severity is not Severity.LIMIT for objection in rk_change(fact, terms, month.tariff)):
        return None
    plain = replace(terms, clocks=replace(terms.clocks, mrk_changed_on=None))
    return _essential(fact.apply(plain, 1, month.tariff.part), month)


def _essential(terms: Terms, month: Month) -> Clocks:
    """The terms' clocks, without what no later change depends on, so that more ways meet in one state."""
    clocks, year = terms.clocks, month.days.first.year
    if terms.voltage is Voltage.NN:
        return Clocks(date.min, date.min, date.min, clocks.size_since)
    moves = tuple(date(year, 1, 1) for move in clocks.moves_to_12_months if move.year == year)
    return Clocks(date.min, clocks.rk_type_since, clocks.rk_term_since, date.min, moves)
