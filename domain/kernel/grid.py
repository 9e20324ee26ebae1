"""What decisions and contracts both speak of: voltages, breakers, and the types of an RK."""

from dataclasses import dataclass
from enum import Enum
from typing import Annotated

from domain.kernel.lazy import once
from domain.kernel.messages import Formula, Message, Worded


class Voltage(Enum):
    VN = "VN"
    NN = "NN"


class RkType(Worded, Enum):
    TWELVE_MONTH = "TWELVE_MONTH"
    THREE_MONTH = "THREE_MONTH"
    MONTHLY = "MONTHLY"

    @once
    def months(self) -> int:
        return {"TWELVE_MONTH": 12, "THREE_MONTH": 3, "MONTHLY": 1}[self.name]

    @property
    def message(self) -> Message:
        return {12: Message("12-month"), 3: Message("3-month"), 1: Message("monthly")}[self.months]


class CoreSheets(Enum):
    OLD = "OLD"
    NEW = "NEW"


@dataclass(frozen=True)
class Breaker(Worded):
    """A main breaker. An adjustable one that cannot be sealed is given at its maximum."""

    phases: Annotated[int, "1 or 3."]
    amps: Annotated[int, "Of each phase."]
    substitute: Annotated[bool, "The main breaker is unknown; this is the device that stands in for it."] = False

    @property
    def size(self) -> int:
        return self.phases * self.amps

    @property
    def message(self) -> Message:
        size = Formula("{}×{} A", self.phases, self.amps)
        return Message("{breaker} (substitute)", size) if self.substitute else size
