"""A rate as one recorded decision prices it."""

from dataclasses import dataclass
from fractions import Fraction

from domain.connection import RkType
from domain.decisions.charge_rules import Level
from domain.decisions.decision import Decision, Part
from domain.decisions.price import Figure, Price
from domain.decisions.rates import Rate
from domain.decisions.section import Rule
from domain.errors import PriceNotOnRecord
from domain.grounds import Grounds, Phrase


@dataclass(frozen=True)
class Quote:
    """A price's figure, with the place where it stands."""

    figure: Figure
    grounds: Grounds

    @property
    def per_unit(self) -> Fraction:
        return self.figure.per_unit

    def __str__(self) -> str:
        return str(self.figure)


@dataclass(frozen=True, eq=False)
class Tariff:
    """One rate, with the rules of its part, as one recorded decision has them."""

    decision: Decision
    position: int
    part: Part
    code: str
    rate: Rate

    @property
    def level(self) -> Level:
        level = self.part.level(self.rate.voltage)
        assert level is not None, "checked when the decision was recorded"
        return level

    def quote(self, price: Price | None, what: str, table: Rule | None = None) -> Quote:
        """A price that a bill needs, from the rate's table unless another is given. Never another decision's."""
        if price is None or price.figure is None:
            raise PriceNotOnRecord(self.decision.number, f"{what} for rate {self.code}")
        notes = (Phrase("{}: {}", self.decision.number, price.note),) if price.note else ()
        return Quote(price.figure, Grounds((price.clause or (table or self.rate).clause,), notes=notes))

    def rk_quote(self, rk_type: RkType) -> Quote:
        return self.quote(self.rate.rk_price(rk_type), f"price of a {rk_type} RK")
