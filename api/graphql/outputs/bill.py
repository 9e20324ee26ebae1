"""Bills and their lines."""

from datetime import date, datetime
from decimal import Decimal

import strawberry

from api.graphql.access import READERS, open_to
from api.graphql.context import View
from api.graphql.described import computed
from api.graphql.enums import InLanguage, Language
from api.graphql.outputs.decision import Decision, decision_of
from api.graphql.outputs.event import Event, events_at
from api.graphql.scalars import Position
from api.values import shown
from domain.charges.line import ChargeKind, Line
from domain.invoicing.frozen_line import AnyLine, FrozenLine, LineWords, words_of
from domain.kernel.events import of_kind
from domain.kernel.exact import PLACES
from domain.networks.events import DecisionRecorded
from projections.billing import bill


@open_to(READERS, "One charge. Its amount is the exact quantity × the exact unit price, rounded once.")
class BillLine:
    view: strawberry.Private[View]
    line: strawberry.Private[AnyLine]

    @computed("What it charges for.")
    def kind(self) -> ChargeKind:
        return self.line.kind

    @computed("Tells VT from NT, one levy from another.")
    def label(self, language: InLanguage = Language.EN) -> str:
        return language.locale.say(self._words(language).label)

    @computed("Its first day.", name="from")
    def from_(self) -> date:
        return self.line.period.first

    @computed("Its last day.")
    def to(self) -> date:
        return self.line.period.last

    @computed("In `unit`, shown to at most nine places.")
    def quantity(self) -> Decimal:
        return shown(self.line.quantity)

    @computed("Such as kWh, kW or A·month. For the power factor, %.")
    def unit(self) -> str:
        return self.line.unit

    @computed("Euros for one `unit`, shown to at most twelve places.")
    def unit_price(self) -> Decimal:
        return shown(self.line.unit_price, PLACES)

    @computed("Euros without VAT, rounded half up to the cent.")
    def amount(self) -> Decimal:
        return self.line.amount

    @computed("Whether its quantity was interpolated or estimated.")
    def estimated(self) -> bool:
        return self.line.estimated

    @computed("For an exceedance that a profile shows: when the peak's quarter-hour began.")
    def peak_at(self) -> datetime | None:
        return self.line.peak_at

    @computed("The decision that sets the price. Null for a levy and for electricity.")
    def decision(self) -> Decision | None:
        sources = filter(None, map(self.view.repo.event, self.line.sources))
        return next((decision_of(self.view, event) for event in of_kind(DecisionRecorded, sources)), None)

    @computed("The clauses of that decision, separated by commas. Null for a levy and for electricity.")
    def clause(self) -> str | None:
        return self.line.clause

    @computed("The sum with its numbers, so that a person can redo it.")
    def working(self, language: InLanguage = Language.EN) -> str:
        return language.locale.say(self._words(language).working)

    @computed("Where the decision is open, how it was read. These are not the regulator's.")
    def readings(self, language: InLanguage = Language.EN) -> list[str]:
        return list(words_of(self.line, language.locale).readings)

    @computed("The events that gave those numbers: the decision, the terms, the meter data.")
    def sources(self) -> list[Event]:
        return events_at(self.view, self.line.sources)

    @computed("On a note: it cancels an invoiced line, whose working it repeats, with the other sign.")
    def taken_back(self) -> bool:
        return isinstance(self.line, FrozenLine) and self.line.taken_back

    def _words(self, language: Language) -> Line | LineWords:
        return self.line.words(language.locale) if isinstance(self.line, FrozenLine) else self.line


@open_to(READERS, "What one customer owes for a point's days of supply in a period. Nothing is stored.")
class Bill:
    view: strawberry.Private[View]
    bill: strawberry.Private[bill.Bill]

    @computed("In the order of their days.")
    def lines(self) -> list[BillLine]:
        return [BillLine(view=self.view, line=line) for line in self.bill.lines]

    @computed("The sum of the lines, in euros without VAT.")
    def net(self) -> Decimal:
        return self.bill.net

    @computed("The net in Slovak koruna, under a decision that asks for it.")
    def net_koruna(self) -> Decimal | None:
        return self.bill.net_koruna

    @computed("What was not billed and why, and remarks on the prices used.")
    def notes(self, language: InLanguage = Language.EN) -> list[str]:
        return list(map(language.locale.say, self.bill.notes))

    @computed("Whose bill it is. Null if the period has no day of supply.")
    def customer(self) -> strawberry.ID | None:
        return strawberry.ID(self.bill.customer) if self.bill.customer else None

    @computed("The position that it was computed at. Asked as of it, the bill never changes.")
    def position(self) -> Position:
        return Position(self.bill.position)
