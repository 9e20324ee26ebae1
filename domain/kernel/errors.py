"""Refusals. Each has a code that callers can act on and a message that names the cause."""

from collections.abc import Iterable
from datetime import date
from difflib import get_close_matches
from typing import Self

from domain.kernel.messages import Formula, Message, Words, sentences


class LedgerError(Exception):
    """A failure that has a code and words. It takes a message, or what makes one."""

    code = "INVALID_INPUT"

    def __init__(self, message: Words, /, *values: object, field: str | None = None) -> None:
        super().__init__(Message(message, *values) if isinstance(message, str) else message)
        self.details: dict[str, object] = {"field": field} if field else {}
        """What a client acts on, such as the field at fault, so that it need not read the message."""

    def at(self, place: object) -> Self:
        """The same refusal, naming where in a file or a command it arose."""
        self.args = (Formula("{}: {}", place, self.args[0]),)
        return self


class Refused(LedgerError):
    """An error that follows from the request and the events, so it can be listed as an answer.

    A store's fault cannot.
    """


class InvalidInput(Refused):
    code = "INVALID_INPUT"


class NotFound(Refused):
    code = "NOT_FOUND"


class Conflict(Refused):
    code = "CONFLICT"


class NeedsReason(Conflict):
    """A fact differs from what is on record, and would be recorded as a correction if it had a reason."""

    def __init__(self, message: Words, /, *values: object, advice: Message | None = None) -> None:
        super().__init__(message, *values)
        self.difference, self.details = self.args[0], {"field": "reason", "needsReason": True}
        self.args = (sentences(self.difference, advice or Message("To correct it, give a reason.")),)

    def for_option(self) -> Self:
        """The same refusal, for an import, whose reason is an option. Call it before `at`."""
        self.args = (sentences(self.difference, Message("To correct it, give a reason with --reason.")),)
        return self


class Forbidden(Refused):
    code = "FORBIDDEN"


class LimitExceeded(Refused):
    code = "LIMIT_EXCEEDED"


class NoDecision(Refused):
    code = "NO_DECISION"


class PriceNotOnRecord(Refused):
    code = "PRICE_NOT_ON_RECORD"


class DataMissing(Refused):
    code = "DATA_MISSING"


class NotRead(DataMissing):
    """Some days have no meter data at all, so a reading would help."""


class SpansCustomers(Refused):
    code = "SPANS_CUSTOMERS"


class AgainstDecision(Refused):
    code = "AGAINST_DECISION"

    def __init__(self, objection: Message, decision: str, clause: str, earliest: date | None) -> None:
        when = earliest and Message("The earliest day is {day}.", earliest)
        super().__init__(sentences(Formula("{} ({}, {}).", objection, decision, clause), when))
        self.decision, self.clause, self.earliest = decision, clause, earliest
        self.details = {"decision": decision, "clause": clause} | ({"earliest": str(earliest)} if earliest else {})


def did_you_mean(word: str, known: Iterable[str]) -> Words:
    """A sentence to append that offers the closest known word, or nothing."""
    close = get_close_matches(word, list(known), n=1)
    return Formula(" {}", Message("Did you mean {word}?", close[0])) if close else ""
