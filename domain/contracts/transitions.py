"""What a new RK, a new size or a trial's end does to the terms and their clocks."""

from dataclasses import replace
from datetime import date

from domain.contracts.connection import Rk
from domain.contracts.reserved_capacity import mrk_kw, rk_kw, within_range
from domain.contracts.terms import MrkCut, Terms
from domain.decisions.decision import Part
from domain.kernel.grid import RkType


def after_trial(terms: Terms, day: date) -> Terms:
    """The earlier RK applies again, on a new term."""
    return replace(terms, clocks=replace(terms.clocks, rk_term_since=day, trial_ended_before=day))


def with_rk(terms: Terms, rk: Rk, day: date, part: Part | None) -> Terms:
    """The terms with this RK. A new type starts a new term."""
    agreed, clocks = replace(terms, rk=rk), terms.clocks
    if rk_kw(agreed, part) != rk_kw(terms, part):
        clocks = replace(clocks, size_since=day)
    if rk.type != (terms.rk.type if terms.rk else None):
        clocks = replace(clocks, rk_type_since=day, rk_term_since=day)
        if rk.type is RkType.TWELVE_MONTH and day != terms.connected_on:
            clocks = replace(clocks, moves_to_12_months=(*clocks.moves_to_12_months, day))
    return replace(agreed, clocks=clocks)


def resized(before: Terms, after: Terms, day: date, position: int, part: Part | None) -> Terms:
    """The terms `after` a new MRK or breaker, with a cut noted and the RK following."""
    clocks = replace(after.clocks, mrk_changed_on=day)
    former, current = mrk_kw(before, part), mrk_kw(after, part)
    was_substitute = before.breaker is not None and before.breaker.substitute
    if former and current and current < former and not was_substitute:
        clocks = replace(clocks, mrk_cuts=(*clocks.mrk_cuts, MrkCut(day, former)))
    return rk_following_mrk(replace(after, clocks=clocks).crediting("mrk", position), day, part)


def rk_following_mrk(terms: Terms, day: date, part: Part | None) -> Terms:
    """An RK outside the MRK's range moves to its nearer end."""
    if terms.rk is None or part is None or part.rk is None:
        return terms
    rk = within_range(terms.rk, terms, part)
    if rk == terms.rk:
        return terms
    clocks = replace(terms.clocks, rk_cut_on=day) if rk.value < terms.rk.value else terms.clocks
    provenance = terms.provenance("rk", "mrk", "details") | part.rk.follows_mrk.provenance
    return replace(terms, rk=rk, clocks=clocks, set_by={**terms.set_by, "rk": provenance})
