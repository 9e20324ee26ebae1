"""What decisions and contracts both speak of: voltages, breakers, and the types of an RK."""

from dataclasses import dataclass
from enum import Enum

from domain.kernel.lazy import once


class Voltage(Enum):
    VN = "VN"
    NN = "NN"


class RkType(Enum):
    TWELVE_MONTH = "TWELVE_MONTH"
    THREE_MONTH = "THREE_MONTH"
    MONTHLY = "MONTHLY"

    @once
    def months(self) -> int:
        return {"TWELVE_MONTH": 12, "THREE_MONTH": 3, "MONTHLY": 1}[self.name]

    def __str__(self) -> str:
        return "monthly" if self is RkType.MONTHLY else f"{self.months}-month"


class CoreSheets(Enum):
    OLD = "OLD"
    NEW = "NEW"


@dataclass(frozen=True)
class Breaker:
    phases: int
    amps: int
    substitute: bool = False

    @property
    def size(self) -> int:
        return self.phases * self.amps

    def __str__(self) -> str:
        return f"{self.phases}×{self.amps} A" + (" (substitute)" if self.substitute else "")
