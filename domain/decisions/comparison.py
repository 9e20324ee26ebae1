"""How the prices of two decisions differ."""

from dataclasses import dataclass
from decimal import Decimal

from domain.decisions.decision import Decision
from domain.decisions.price import UNITS, Figure
from domain.decisions.section import Key
from domain.kernel.exact import Fraction, plain, rounded


@dataclass(frozen=True)
class PriceChange:
    key: Key
    label: str
    unit: str
    before: Decimal
    after: Decimal

    @property
    def percent(self) -> Decimal:
        """A rise from nothing has no percentage, and is given as 100."""
        if not self.before:
            return rounded(100 if self.after else 0, 2)
        return rounded((Fraction(self.after) / Fraction(self.before) - 1) * 100, 2)


def compare(before: Decision, after: Decision) -> list[PriceChange]:
    """The prices that both decisions state, in the unit that the later one prints."""
    earlier = {listed.key: listed.price.figure for listed in before.prices()}
    return [
        PriceChange(listed.key, listed.label, new.unit, _in_unit(old, new.unit), new.value)
        for listed in after.prices()
        if (old := earlier.get(listed.key)) and (new := listed.price.figure)
    ]


def _in_unit(figure: Figure, unit: str) -> Decimal:
    return figure.value if figure.unit == unit else Decimal(plain(figure.per_unit * UNITS[unit], places=15))
