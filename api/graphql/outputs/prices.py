"""The prices that an operator records: levies, price lists and VAT rates."""

from dataclasses import asdict
from datetime import date
from decimal import Decimal

import strawberry

from api.graphql.access import READERS, open_to
from api.graphql.context import View
from api.graphql.described import about, first_day
from api.graphql.scalars import Position


@open_to(READERS, "A price of a charge that the operator passes through.")
class Levy:
    code: str = about("Tells one levy from another.")
    name: str = about("The label of its bill lines.")
    from_: date = first_day("It applies until the next price of its code and group, or until `to`.")
    to: date | None = about("Its last day, if it has one.")
    eur_per_mwh: Decimal = about("The price.")
    group: str | None = about("The group that pays it. Null: those who are in none.")
    with_electricity_only: bool = about("It is due only on days on which the point has a price list.")
    spares_households: bool = about("A point on a household rate does not pay it.")
    position: Position = about("Of the event that recorded it.")


def levies_of(view: View, network: str) -> list[Levy]:
    names = "code", "name", "to", "eur_per_mwh", "group", "with_electricity_only", "spares_households"
    return [
        Levy(
            **{name: getattr(event.fact, name) for name in names},
            from_=event.fact.day,
            position=Position(event.position),
        )
        for _, event in sorted(view.repo.network(network).levy_prices.items())
        if view.sees.event(event)
    ]


@open_to(READERS, "Euros for a MWh: `total`, or `vt` and `nt`.")
class BandPrices:
    total: Decimal | None = about("For all hours.")
    vt: Decimal | None = about("In the high band.")
    nt: Decimal | None = about("In the low band.")


@open_to(READERS, "A price list's prices for some days.")
class PriceList:
    code: str = about("Tells one list from another.")
    name: str = about("The tariff's name, as invoices print it.")
    from_: date = first_day("They apply until the list's next prices, or until `to`.")
    to: date | None = about("Their last day, if they have one.")
    eur_per_mwh: BandPrices = about("The price of the electricity.")
    monthly_fee: Decimal | None = about("Euros a month for each point.")
    position: Position = about("Of the event that recorded them.")


def price_lists_of(view: View, network: str) -> list[PriceList]:
    return [
        PriceList(
            **{name: getattr(event.fact, name) for name in ("code", "name", "to", "monthly_fee")},
            from_=event.fact.day,
            eur_per_mwh=BandPrices(**asdict(event.fact.eur_per_mwh)),
            position=Position(event.position),
        )
        for _, event in sorted(view.repo.network(network).list_prices.items())
        if view.sees.event(event)
    ]


@open_to(READERS, "A VAT rate. It applies until the next of its kind.")
class VatRate:
    from_: date = first_day("Its first day.")
    percent: Decimal = about("The rate.")
    network: strawberry.ID | None = about("Null if it is for the whole ledger.")
    bundled: bool = about("It is for invoices with electricity.")


def vat_rates_of(view: View, network: str | None) -> list[VatRate]:
    facts = (event.fact for _, event in sorted(view.repo.vat_rates(network).rates.items()))
    return [
        VatRate(
            from_=rate.day,
            percent=rate.percent,
            network=strawberry.ID(rate.network) if rate.network else None,
            bundled=rate.bundled,
        )
        for rate in facts
    ]
