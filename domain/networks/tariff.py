"""A rate as one recorded decision prices it."""

from dataclasses import dataclass, field
from decimal import Decimal

from domain.decisions.charge_rules import Level
from domain.decisions.decision import Decision, Part
from domain.decisions.price import Figure, Price
from domain.decisions.rates import Rate
from domain.decisions.section import Rule
from domain.kernel.errors import PriceNotOnRecord
from domain.kernel.exact import Fraction, percent_of
from domain.kernel.grid import RkType
from domain.kernel.lazy import once
from domain.kernel.messages import Formula, Message, Worded
from domain.kernel.provenance import NO_PROVENANCE, Provenance, events_at, interpretation

QUOTED = interpretation("The decision is known only from its successor: its quoted prices, and the successor's rules.")
_RK_PRICES = {rk_type.months: Message("price of a {type} RK", rk_type) for rk_type in RkType}


@dataclass(slots=True)
class Quote(Worded):
    """A price's figure, with the place where it stands."""

    figure: Figure
    per_unit: Fraction
    provenance: Provenance
    percent: Decimal | None = None
    """Given where only a part of the figure is charged."""

    @property
    def message(self) -> Message:
        return Formula("{} % × {}", self.percent, self.figure) if self.percent else self.figure.message

    def part(self, percent: Decimal) -> "Quote":
        return Quote(self.figure, percent_of(self.per_unit, percent), self.provenance, percent)


@dataclass(frozen=True, eq=False)
class Tariff:
    """One rate, with the rules of its part, as one recorded decision has them."""

    decision: Decision
    position: int
    part: Part
    code: str
    rate: Rate
    _quotes: dict[tuple[int, int], Quote] = field(default_factory=dict, repr=False)

    @once
    def provenance(self) -> Provenance:
        return events_at(self.position) | (QUOTED if self.decision.quoted_in else NO_PROVENANCE)

    @once
    def level(self) -> Level:
        level = self.part.level(self.rate.voltage)
        assert level is not None, "checked when the decision was recorded"
        return level

    def quote(self, price: Price | None, what: Message, table: Rule | None = None) -> Quote:
        """A price that a bill needs, from the rate's table unless another is given. Never another decision's."""
        # The decision holds its prices and tables, so their identities last as long as this tariff.
        if (known := self._quotes.get(key := (id(price), id(table)))) is not None:
            return known
        if price is None or price.figure is None:
            raise no_price(self.decision.number, Message("{what} for rate {code}", what, self.code))
        notes = (Formula("{}: {}", self.decision.number, Message(price.note)),) if price.note else ()
        provenance = Provenance((price.clause or (table or self.rate).clause,), notes=notes)
        return self._quotes.setdefault(key, Quote(price.figure, price.figure.per_unit, provenance))

    def rk_quote(self, rk_type: RkType) -> Quote:
        return self.quote(self.rate.rk_price(rk_type), _RK_PRICES[rk_type.months])


def no_price(decision: str, what: Message) -> PriceNotOnRecord:
    return PriceNotOnRecord("Decision {decision}, as it is on record, has no {what}.", decision, what)
