"""Something on record that a clerk should look at."""

from dataclasses import dataclass
from enum import Enum

from domain.kernel.messages import Message
from domain.kernel.period import Period


class FindingKind(Enum):
    IRREGULAR_CHANGE = "IRREGULAR_CHANGE"
    OVERRIDE = "OVERRIDE"
    RATE_NOT_ELIGIBLE = "RATE_NOT_ELIGIBLE"
    CAPACITOR_CHECK_EXPIRED = "CAPACITOR_CHECK_EXPIRED"
    NO_DECISION = "NO_DECISION"
    NO_DATA = "NO_DATA"
    DATA_DISAGREES = "DATA_DISAGREES"
    IMPLAUSIBLE_USE = "IMPLAUSIBLE_USE"
    MEASURED_AHEAD = "MEASURED_AHEAD"
    ADVANCE_LEFT_OVER = "ADVANCE_LEFT_OVER"
    LEVY_TWICE = "LEVY_TWICE"
    AMENDMENT_OUTDATED = "AMENDMENT_OUTDATED"
    DETAILS_INVALID = "DETAILS_INVALID"
    RK_BELOW_MINIMUM = "RK_BELOW_MINIMUM"
    NOT_SEASONAL = "NOT_SEASONAL"
    DETAILS_MISSING = "DETAILS_MISSING"
    INVOICE_OVERDUE = "INVOICE_OVERDUE"
    DISPUTE_OVERDUE = "DISPUTE_OVERDUE"
    READING_MISSING = "READING_MISSING"
    TAX_DOCUMENT_OVERDUE = "TAX_DOCUMENT_OVERDUE"
    BANDS_MISSING = "BANDS_MISSING"
    IMPORT_DOUBTED = "IMPORT_DOUBTED"


@dataclass(frozen=True)
class Finding:
    kind: FindingKind
    point: str
    period: Period
    message: Message
    decision: str | None = None
    clause: str | None = None
    sources: frozenset[int] = frozenset()
