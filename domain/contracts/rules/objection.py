"""What a decision has against a change."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from enum import IntEnum

from domain.contracts.terms import Terms
from domain.decisions.change_rules import Wait
from domain.decisions.section import Rule
from domain.kernel.messages import Message
from domain.kernel.period import months_between


class Severity(IntEnum):
    """The kinds of objection, in the order in which they are reported."""

    LIMIT = 1
    DAY = 2
    WAIT = 3
    DEADLINE = 4
    REPORT = 5
    TOO_LATE = 6
    REMARK = 7
    """Never refuses: it is only a finding."""

    @property
    def can_be_overridden(self) -> bool:
        return self >= Severity.WAIT

    @property
    def passes_with_time(self) -> bool:
        return self in (Severity.DAY, Severity.WAIT, Severity.DEADLINE)


@dataclass(frozen=True)
class Objection:
    severity: Severity
    message: Message
    clause: str


Objections = Iterator[Objection]


def only_on_the_first(what: Message, day: date, terms: Terms, rule: Rule | None) -> Objections:
    if rule and day.day != 1 and day != terms.connected_on:
        yield Objection(
            Severity.DAY, Message("{what} changes only on the 1st of a month, not on {day}", what, day), rule.clause
        )


def waiting(what: Message, day: date, rule: Wait | None, since: date, term_months: int | None = None) -> Objections:
    """Objections to a change that comes too early. `since` is the day that the wait or the term counts from."""
    if rule is None:
        return
    months, term = months_between(since, day), term_months or rule.months or 1
    if rule.when == "after-months" and months < (rule.months or 0):
        yield Objection(
            Severity.WAIT,
            Message("{what} needs {months} months, counted from {since}", what, rule.months, since),
            rule.clause,
        )
    elif rule.when == "term-end" and (months == 0 or months % term):
        yield Objection(
            Severity.WAIT,
            Message("{what} is possible only when a {term}-month term ends, counted from {since}", what, term, since),
            rule.clause,
        )


def requested_by(what: Message, requested_on: date | None, deadline: date, rule: Rule) -> Objections:
    """An objection if it was asked for after the deadline."""
    if requested_on and requested_on > deadline:
        yield Objection(
            Severity.DEADLINE,
            Message("{what} had to be requested by {deadline}, not on {requested_on}", what, deadline, requested_on),
            rule.clause,
        )
