"""Energy, or its price, in one band or in two."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Literal

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Formula, Message, Worded

Band = Literal["total", "vt", "nt"]

KWH_PER_MWH = 1000


@dataclass(frozen=True)
class Energy(Worded):
    """A figure for each band: `total`, or both `vt` and `nt`.

    It can be kWh, dials before their multiplier, or prices.
    """

    total: Annotated[Decimal | None, "Of a meter with one band."] = None
    vt: Annotated[Decimal | None, "In the high band."] = None
    nt: Annotated[Decimal | None, "In the low band."] = None

    @property
    def bands(self) -> dict[Band, Decimal]:
        given: dict[Band, Decimal | None] = {"total": self.total, "vt": self.vt, "nt": self.nt}
        return {band: value for band, value in given.items() if value is not None}

    @property
    def message(self) -> Message:
        return Message("{vt} (VT) and {nt} (NT)", self.vt, self.nt) if self.total is None else Formula("{}", self.total)


def check_bands(energy: Energy | None, name: str) -> None:
    if energy and list(energy.bands) not in (["total"], ["vt", "nt"]):
        raise InvalidInput("{field} needs either total, or both vt and nt.", name, field=name)
