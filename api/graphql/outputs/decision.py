"""Decisions and their prices."""

from datetime import date
from decimal import Decimal

import strawberry

from api.graphql.access import READERS, open_to
from api.graphql.context import View
from api.graphql.described import about, computed
from api.graphql.enums import InLanguage, Language
from api.graphql.outputs.event import Event
from domain.decisions import comparison
from domain.decisions.decision import ListedPrice
from domain.decisions.price_names import price_name
from domain.decisions.section import Key, dotted
from domain.kernel import events
from domain.kernel.grid import Voltage
from domain.kernel.messages import Message
from domain.networks.events import DecisionRecorded


@open_to(READERS, "A price as a decision prints it.")
class Price:
    key: str = about("Where it stands in the decision file.")
    value: Decimal | None = about("Null if the price is not on record.")
    unit: str | None = about("Capacity prices are for one month.")
    clause: str | None = about("Where the decision states it.")
    listed: strawberry.Private[ListedPrice]

    @computed("The part, and the price in words.")
    def label(self, language: InLanguage = Language.EN) -> str:
        return language.locale.say(price_name(self.listed.key))

    @computed("A remark, such as on a misprint.")
    def note(self, language: InLanguage = Language.EN) -> str | None:
        return language.locale.say(Message(note)) if (note := self.listed.price.note) else None


@open_to(READERS, "A rate (sadzba) that a decision offers.")
class Rate:
    code: str = about("As printed, such as C2.")
    name: str | None = about("What it is for.")
    part: str = about("The part of the decision that has it.")
    voltage: Voltage = about("The voltage of the points that can have it.")
    clause: str = about("Where the decision prints it.")
    kind: str = about("business, household, unmetered or temporary.")


@open_to(READERS, "A price decision of ÚRSO for one network, as last transcribed.")
class Decision:
    view: strawberry.Private[View]
    recorded: strawberry.Private[events.Event[DecisionRecorded]]
    number: str = about("Such as 0152/2020/E.")
    network: strawberry.ID = about("The network that it prices.")
    operator: str | None = about("The network's operator.")
    issued_on: date = about("Where decisions overlap, the latest-issued one is in force.")
    valid_from: date = about("Its first day.")
    valid_to: date = about("Its last day.")
    amends: list[str] = about("The numbers of the decisions that it amends.")
    parts: list[str] = about("The parts that it sets or replaces.")
    quoted_in: str | None = about("If set, only the prices that this later decision quotes are known.")

    @computed("Its rates.")
    def rates(self) -> list[Rate]:
        return [
            Rate(code=code, name=rate.name, part=name, voltage=rate.voltage, clause=rate.clause, kind=rate.kind)
            for name, part in self.recorded.fact.decision.parts.items()
            for code, rate in part.rates.items()
        ]

    @computed("Every price that it has or is known to lack.")
    def prices(self) -> list[Price]:
        return [
            Price(
                key=dotted(listed.key),
                listed=listed,
                value=figure.value if (figure := listed.price.figure) else None,
                unit=figure.unit if figure else None,
                clause=listed.clause,
            )
            for listed in self.recorded.fact.decision.prices()
        ]

    @computed("The event that recorded this transcription.")
    def event(self) -> Event:
        return Event(view=self.view, event=self.recorded)


def decision_of(view: View, recorded: events.Event[DecisionRecorded]) -> Decision:
    decision = recorded.fact.decision
    return Decision(
        view=view,
        recorded=recorded,
        number=decision.number,
        network=strawberry.ID(decision.network),
        operator=decision.operator,
        issued_on=decision.issued_on,
        valid_from=decision.valid_from,
        valid_to=decision.valid_to,
        amends=list(filter(None, (decision.amends, *decision.also_amends))),
        parts=list(decision.parts),
        quoted_in=decision.quoted_in,
    )


def decision_in(view: View, network: str, number: str) -> Decision:
    return decision_of(view, view.repo.network(network).decisions[number])


@open_to(READERS, "A price that two decisions both state.")
class PriceChange:
    key: strawberry.Private[Key]
    unit: str = about("The unit that the later decision prints.")
    before: Decimal = about("In the first decision, in `unit`.")
    after: Decimal = about("In the second decision, in `unit`.")
    percent: Decimal = about("The change, rounded half up to two places. A rise from 0 is given as 100.")

    @computed("The part, and the price in words.")
    def label(self, language: InLanguage = Language.EN) -> str:
        return language.locale.say(price_name(self.key))


def price_change_of(change: comparison.PriceChange) -> PriceChange:
    return PriceChange(
        key=change.key, unit=change.unit, before=change.before, after=change.after, percent=change.percent
    )
