"""A price decision, fully resolved."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from pydantic import Field

from domain.decisions.change_rules import Changes, RkLimits
from domain.decisions.charge_rules import Exceedance, Koruna, Level, Power, PowerFactor, ReactiveSupply, Substitute
from domain.decisions.notation import Day, Name, Text
from domain.decisions.price import EnergyPrice, Price
from domain.decisions.price_names import price_name
from domain.decisions.rates import Rate
from domain.decisions.regime_rules import (
    ElectricHeating,
    Feeder,
    Producers,
    ReservedTransformer,
    Traction,
    TransformerLosses,
    Trial,
    Waivers,
)
from domain.decisions.section import Key, Rule, Section
from domain.kernel.grid import Voltage
from domain.kernel.period import Period


class Part(Section):
    """What an amendment can replace by itself: usually A for businesses and B for households."""

    rates: dict[Name, Rate] = Field(min_length=1)
    vn: Level | None = None
    nn: Level | None = None
    system_services: EnergyPrice | None = None
    system_operation: EnergyPrice | None = None
    levy: Rule | None = None
    """The decision names a levy without its price; a bill with none on record says so."""
    power: Power | None = None
    substitute: Substitute | None = None
    exceedance: Exceedance | None = None
    power_factor: PowerFactor | None = None
    reactive_supply: ReactiveSupply | None = None
    transformer: TransformerLosses | None = None
    reserved_transformer: ReservedTransformer | None = None
    producers: Producers | None = None
    feeder: Feeder | None = None
    trial: Trial | None = None
    electric_heating: ElectricHeating | None = None
    traction: Traction | None = None
    waivers: Waivers = Field(default_factory=Waivers)
    common_parts: Rule | None = None
    """A block's common parts can be declared a household."""
    rk: RkLimits | None = None
    changes: Changes = Field(default_factory=Changes)

    def level(self, voltage: Voltage) -> Level | None:
        return self.vn if voltage is Voltage.VN else self.nn


@dataclass(frozen=True)
class ListedPrice:
    key: Key
    price: Price
    clause: str | None

    @property
    def label(self) -> str:
        """The key in words: "A: C2 per amp"."""
        return str(price_name(self.key))


class Decision(Section):
    """A price decision of ÚRSO for one network."""

    number: Name
    network: Name
    """The id that supply points name: one operator at one site."""
    operator: Text | None = None
    issued_on: Day
    valid_from: Day
    valid_to: Day
    amends: Name | None = None
    """The decision that this one amends. It must be on record, or ship with the product."""
    also_amends: tuple[Name, ...] = ()
    """Amended decisions whose text you do not have."""
    quoted_in: Name | None = None
    """Only the prices that this later decision quotes are known."""
    koruna: Koruna | None = None
    parts: dict[Name, Part] = Field(min_length=1)

    @property
    def validity(self) -> Period:
        return Period(self.valid_from, self.valid_to)

    @property
    def precedence(self) -> tuple[date, str]:
        """The latest-issued wins. The number settles a tie, so that the order of recording never does."""
        return self.issued_on, self.number

    def prices(self) -> Iterator[ListedPrice]:
        """Every price, with its own clause or that of the nearest table around it."""
        clauses: dict[Key, str | None] = {}
        for key, section in self.walk():
            around = clauses.get(key[:-1]) or clauses.get(key[:-2])
            clauses[key] = getattr(section, "clause", None) or around
            if isinstance(section, Price):
                yield ListedPrice(key, section, clauses[key])
