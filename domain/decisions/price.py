"""A price in its printed unit and digits."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Annotated

from pydantic import AfterValidator, Field, PlainValidator, WithJsonSchema, model_serializer, model_validator

from domain.decisions.notation import NUMBER, Text, read_number
from domain.decisions.section import Section
from domain.kernel.exact import Fraction
from domain.kernel.messages import Formula, Message, Worded, either, listed

NOT_ON_RECORD = "not on record"

# How many of a bill's units (kWh, kW, A, kVArh, kVA, month) each printed unit holds.
UNITS = {
    "€/kWh": 1,
    "€/MWh": 1000,
    "€/kW": 1,
    "€/MW": 1000,
    "€/A": 1,
    "€/kVArh": 1,
    "€/MVArh": 1000,
    "€/MVA": 1000,
    "€/month": 1,
    "%": 100,
}


@dataclass(frozen=True)
class Figure(Worded):
    value: Decimal
    unit: str

    @cached_property
    def per_unit(self) -> Fraction:
        """Euros for one kWh, kW, A, kVArh, kVA or month; for a percentage, the share of one."""
        return Fraction(self.value) / UNITS[self.unit]

    @property
    def message(self) -> Message:
        return (
            Message("{price} €/month", self.value)
            if self.unit == "€/month"
            else Formula("{} {}", self.value, self.unit)
        )


def _read_unit(text: str) -> str:
    unit = re.sub(r"\s", "", text.lower()).replace("eur", "€")
    unit = re.sub(r"/(mesiac|mes\.?)$", "/month", unit)
    # Capacity prices are monthly whether or not the paper says so.
    unit = re.sub(r"^(€/(?:kw|mw|a|mva))/month$", r"\1", unit)
    for known in UNITS:
        if known.lower() == unit:
            return known
    raise ValueError(Message("{text!r} is not one of the units {units}", text, listed(UNITS)))


def _read_figure(value: object) -> Figure | None:
    text = str(value).strip()
    if text.lower() == NOT_ON_RECORD:
        return None
    match = re.fullmatch(rf"({NUMBER})\s*([^\d\s.,].*)?", text)
    if not match:
        raise ValueError(Message('{text!r} is not a price such as "55,72 €/MWh"', text))
    if not match[2]:
        raise ValueError(Message('{text} lacks its unit; write it as printed, such as "55,72 €/MWh"', text))
    return Figure(read_number(match[1]), _read_unit(match[2]))


class Price(Section):
    """A price: "55,72 €/MWh", or a table that adds its own clause or a note."""

    figure: Annotated[
        Figure | None,
        Field(alias="price", description=f'The number and unit as printed, or "{NOT_ON_RECORD}".'),
        PlainValidator(_read_figure),
        WithJsonSchema({"type": "string"}),
    ]
    clause: Text | None = Field(None, description="Left out: the clause of the table that holds the price.")
    note: Text | None = Field(None, description="Shown on every bill that uses the price.")

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, value: object) -> object:
        return value if isinstance(value, dict | Price) else {"price": value}

    @model_serializer
    def _as_table(self) -> dict[str, str]:
        table = {"price": str(self.figure or NOT_ON_RECORD), "clause": self.clause, "note": self.note}
        return {key: value for key, value in table.items() if value}


def _in(*units: str) -> AfterValidator:
    def check(price: Price) -> Price:
        if price.figure and price.figure.unit not in units:
            raise ValueError(Message("the unit must be {units}, not {unit}", either(units), price.figure.unit))
        return price

    return AfterValidator(check)


EnergyPrice = Annotated[Price, _in("€/kWh", "€/MWh")]
PowerPrice = Annotated[Price, _in("€/kW", "€/MW")]
AmperePrice = Annotated[Price, _in("€/A")]
MonthlyPrice = Annotated[Price, _in("€/month")]
BandPrice = Annotated[Price, _in("€/month", "€/A")]
ReactivePrice = Annotated[Price, _in("€/kVArh", "€/MVArh")]
ApparentPowerPrice = Annotated[Price, _in("€/MVA")]
Share = Annotated[Price, _in("%")]
