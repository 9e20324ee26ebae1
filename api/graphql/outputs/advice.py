"""Advice: what other terms would have cost."""

from dataclasses import asdict
from datetime import date
from decimal import Decimal

import strawberry

from api.graphql.access import READERS, open_to
from api.graphql.context import View
from api.graphql.described import about, computed, first_day
from api.graphql.enums import InLanguage, Language
from api.graphql.outputs.bill import Bill
from api.graphql.outputs.terms import Rk
from domain.charges.line import ChargeKind
from projections.advice import options
from projections.advice.options import OptionKind
from projections.billing import bill


@open_to(READERS, "Days under one RK.")
class RkStep:
    from_: date = first_day("The first day.")
    to: date = about("The last day.")
    rk: Rk | None = about("Null while none is agreed.")


@open_to(READERS, "Other terms for the same load, in hindsight.")
class Option:
    view: strawberry.Private[View]
    option: strawberry.Private[options.Option]
    kind: OptionKind = about("What it changes.")
    rate: str = about("The rate's code.")
    net: Decimal = about("What the period would have cost, without VAT.")
    saving: Decimal = about("The real bill less `net`. Negative if it costs more.")
    schedule: list[RkStep] = about("The RKs: one for a constant RK, and none for another rate.")
    power_factor_cost: Decimal = about("The part of `net` that is the power-factor surcharge.")

    @computed("The first day that a request made today could take effect on. Null if there is none.")
    def earliest(self) -> date | None:
        return options.earliest(self.view.repo, self.option, self.view.today)

    @computed("The terms in one sentence.")
    def description(self, language: InLanguage = Language.EN) -> str:
        return language.locale.say(self.option.description)

    @computed("Its lines.")
    def bill(self) -> Bill:
        return Bill(view=self.view, bill=self.option.bill)


@open_to(READERS, "What a period cost that could have been avoided.")
class Review:
    view: strawberry.Private[View]
    subject: strawberry.Private[bill.Subject]
    billed: strawberry.Private[bill.Bill]
    net: Decimal = about("The real bill.")
    power_factor_cost: Decimal = about("What a poor power factor cost.")
    reactive_supply_cost: Decimal = about("What supplying reactive energy cost.")
    exceedance_cost: Decimal = about("What exceeding the RK or the MRK cost.")

    @computed("Says that this is hindsight.")
    def caveat(self, language: InLanguage = Language.EN) -> str:
        return language.locale.say(options.CAVEAT)

    @computed("Cheapest first.")
    def options(self) -> list[Option]:
        return options_of(self.view, self.subject, self.billed)


def review_of(view: View, subject: bill.Subject) -> Review:
    billed = subject.bill(view.repo)
    return Review(
        view=view,
        subject=subject,
        billed=billed,
        net=billed.net,
        power_factor_cost=billed.charged(ChargeKind.POWER_FACTOR),
        reactive_supply_cost=billed.charged(ChargeKind.REACTIVE_SUPPLY),
        exceedance_cost=billed.charged(ChargeKind.RK_EXCEEDANCE, ChargeKind.MRK_EXCEEDANCE),
    )


def options_of(view: View, subject: bill.Subject, billed: bill.Bill) -> list[Option]:
    return [
        Option(
            view=view,
            option=option,
            kind=option.kind,
            rate=option.tariff.code,
            net=option.bill.net,
            saving=option.saving,
            schedule=[
                RkStep(from_=days.first, to=days.last, rk=Rk(**asdict(rk)) if rk else None)
                for days, rk in option.schedule
            ],
            power_factor_cost=option.bill.charged(ChargeKind.POWER_FACTOR),
        )
        for option in options.options(view.repo, subject, billed)
    ]
