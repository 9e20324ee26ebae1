"""Refusals. Each has a code that callers can act on and a message that names the cause."""

from collections.abc import Iterable
from datetime import date
from difflib import get_close_matches
from typing import Self


class LedgerError(Exception):
    """A refusal that is safe to show to whoever asked."""

    code = "INVALID_INPUT"
    is_about_the_store = False
    """Then it is no answer about a bill, and must not be listed as one."""

    @property
    def details(self) -> dict[str, str]:
        return {}

    def at(self, place: str) -> Self:
        """The same refusal, naming where in a file or a command it arose."""
        self.args = (f"{place}: {self}",)
        return self


class InvalidInput(LedgerError):
    code = "INVALID_INPUT"


class NotFound(LedgerError):
    code = "NOT_FOUND"


class Conflict(LedgerError):
    code = "CONFLICT"


class NeedsReason(Conflict):
    def __init__(self, what_differs: str) -> None:
        super().__init__(f"{what_differs} To correct it, give a reason.")

    def for_option(self) -> Self:
        self.args = (str(self).replace("give a reason", "give a reason with --reason"),)
        return self


class Forbidden(LedgerError):
    code = "FORBIDDEN"


class LimitExceeded(LedgerError):
    code = "LIMIT_EXCEEDED"


class NoDecision(LedgerError):
    code = "NO_DECISION"

    def __init__(self, network: str, rate: str, days: Iterable[object]) -> None:
        super().__init__(f"No decision on record covers rate {rate} in network {network} for {listed(days)}.")


class PriceNotOnRecord(LedgerError):
    code = "PRICE_NOT_ON_RECORD"

    def __init__(self, decision: str, what: str) -> None:
        super().__init__(f"Decision {decision}, as it is on record, has no {what}.")


class DataMissing(LedgerError):
    code = "DATA_MISSING"


class SpansCustomers(LedgerError):
    code = "SPANS_CUSTOMERS"

    def __init__(self, point: str, day: date) -> None:
        super().__init__(f"Point {point} changes customer on {day}. Bill the days before and from then apart.")


class AgainstDecision(LedgerError):
    code = "AGAINST_DECISION"

    def __init__(self, message: str, decision: str, clause: str, earliest: date | None) -> None:
        when = f" The earliest day is {earliest}." if earliest else ""
        super().__init__(f"{message} ({decision}, {clause}).{when}")
        self.decision, self.clause, self.earliest = decision, clause, earliest

    @property
    def details(self) -> dict[str, str]:
        earliest = {"earliest": self.earliest.isoformat()} if self.earliest else {}
        return {"decision": self.decision, "clause": self.clause, **earliest}


def listed(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence to append that offers the closest known word, or nothing."""
    close = get_close_matches(word, list(known), n=1)
    return f" Did you mean {close[0]}?" if close else ""
