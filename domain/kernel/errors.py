"""Refusals. Each has a code that callers can act on and a message that names the cause."""

from collections.abc import Iterable
from datetime import date
from difflib import get_close_matches
from typing import Self

from domain.kernel.messages import Formula, Message, Words, sentences


class LedgerError(Exception):
    """A refusal that is safe to show to whoever asked. It takes a message, or what makes one."""

    code = "INVALID_INPUT"
    is_about_the_store = False
    """Then it is no answer about a bill, and must not be listed as one."""

    def __init__(self, message: Words, /, *values: object, field: str | None = None) -> None:
        super().__init__(Message(message, *values) if isinstance(message, str) else message)
        self.details: dict[str, object] = {"field": field} if field else {}
        """What a client acts on, such as the field at fault, so that it need not read the message."""

    def at(self, place: object) -> Self:
        """The same refusal, naming where in a file or a command it arose."""
        self.args = (Formula("{}: {}", place, self.args[0]),)
        return self


class InvalidInput(LedgerError):
    code = "INVALID_INPUT"


class NotFound(LedgerError):
    code = "NOT_FOUND"


class Conflict(LedgerError):
    code = "CONFLICT"


class NeedsReason(Conflict):
    """It differs from what is on record, and would be recorded as a correction if it had a reason."""

    def __init__(self, message: Words, /, *values: object, advice: Message | None = None) -> None:
        super().__init__(message, *values)
        self.difference, self.details = self.args[0], {"field": "reason", "needsReason": True}
        self.args = (sentences(self.difference, advice or Message("To correct it, give a reason.")),)

    def for_option(self) -> Self:
        """The same refusal, for an import, whose reason is an option. Call it before `at`."""
        self.args = (sentences(self.difference, Message("To correct it, give a reason with --reason.")),)
        return self


class Forbidden(LedgerError):
    code = "FORBIDDEN"


class LimitExceeded(LedgerError):
    code = "LIMIT_EXCEEDED"


class NoDecision(LedgerError):
    code = "NO_DECISION"


class PriceNotOnRecord(LedgerError):
    code = "PRICE_NOT_ON_RECORD"


class DataMissing(LedgerError):
    code = "DATA_MISSING"


class SpansCustomers(LedgerError):
    code = "SPANS_CUSTOMERS"


class AgainstDecision(LedgerError):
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
