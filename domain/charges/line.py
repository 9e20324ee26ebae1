"""A line of a bill."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from enum import Enum

from domain.decisions.decision import Decision
from domain.decisions.inheritance import clause_words
from domain.kernel.exact import Fraction, in_units, of_units
from domain.kernel.messages import Formula, Message, Words
from domain.kernel.period import Period
from domain.kernel.provenance import Provenance


class ChargeKind(Enum):
    CAPACITY = "CAPACITY"
    FIXED = "FIXED"
    DISTRIBUTION = "DISTRIBUTION"
    LOSSES = "LOSSES"
    RK_EXCEEDANCE = "RK_EXCEEDANCE"
    MRK_EXCEEDANCE = "MRK_EXCEEDANCE"
    POWER_FACTOR = "POWER_FACTOR"
    REACTIVE_SUPPLY = "REACTIVE_SUPPLY"
    TRANSFORMER_RESERVATION = "TRANSFORMER_RESERVATION"
    GENERATION_CAPACITY = "GENERATION_CAPACITY"
    SYSTEM_SERVICES = "SYSTEM_SERVICES"
    SYSTEM_OPERATION = "SYSTEM_OPERATION"
    LEVY = "LEVY"
    ELECTRICITY = "ELECTRICITY"
    ELECTRICITY_FEE = "ELECTRICITY_FEE"


@dataclass(slots=True, eq=False)
class Line:
    kind: ChargeKind
    label: Words
    period: Period
    quantity: Fraction
    unit: str
    unit_price: Fraction
    words: Message
    """The sum, up to its result."""
    provenance: Provenance
    decision: Decision | None
    estimated: bool = False
    is_capacity_charge: bool = False
    """The power-factor surcharge is taken on it."""
    peak_at: datetime | None = None

    def for_days(self, period: Period) -> "Line":
        """The same line for other days. `dataclasses.replace` would take several times as long."""
        return Line(
            self.kind,
            self.label,
            period,
            self.quantity,
            self.unit,
            self.unit_price,
            self.words,
            self.provenance,
            self.decision,
            self.estimated,
            self.is_capacity_charge,
            self.peak_at,
        )

    @property
    def exact(self) -> Fraction:
        return self.quantity * self.unit_price

    @property
    def cents(self) -> int:
        """The one place where a line is rounded."""
        return in_units(self.quantity * self.unit_price, 2)

    @property
    def amount(self) -> Decimal:
        return of_units(self.cents, 2)

    @property
    def clause(self) -> str | None:
        clauses = (clause.strip() for joined in self.provenance.clauses for clause in joined.split(","))
        return ", ".join(dict.fromkeys(clauses)) if self.decision else None

    @property
    def interpretations(self) -> list[Message]:
        return list(map(Message, dict.fromkeys(self.provenance.interpretations)))

    @property
    def sources(self) -> frozenset[int]:
        return self.provenance.sources

    @property
    def working(self) -> Message:
        cited = Formula(" ({}, {})", self.decision.number, clause_words(self.clause or "")) if self.decision else ""
        return Formula("{} = {} €{}", self.words, self.amount, cited)
