"""The `prices` subcommands: levies, price lists and VAT rates, and who pays which."""

from collections.abc import Callable
from datetime import date
from typing import Any

import click

from api.cli.common import opened
from api.cli.options import (
    actor_option,
    amount_option,
    as_day,
    as_of_option,
    day_option,
    json_option,
    options,
    why_option,
)
from api.cli.printing import print_json, print_table
from api.cli.reading import found_by_id
from api.cli.recording import record
from api.cli.words import echo
from domain.kernel.energy import Energy
from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message
from infra.commands.invoicing import RecordVatRate, record_vat_rate
from infra.commands.prices import (
    AssignLevy,
    AssignPriceList,
    RecordLevy,
    RecordPriceList,
    assign_levy,
    assign_price_list,
    record_levy,
    record_price_list,
)

_PRICES = """query($id: ID!, $asOf: AsOf) { network(id: $id, asOf: $asOf) {
  levies { code name group from to eurPerMwh withElectricityOnly sparesHouseholds }
  priceLists { code name from to eurPerMwh { total vt nt } monthlyFee }
  vatRates { from percent network bundled } } }"""

_network_option = click.option("--network", metavar="ID", required=True, help="Whose prices.")
_from_option = day_option("--from", "first", required=True, help="The first day.")
_price_options: Callable[[Any], Any] = options(
    click.argument("code"),
    _network_option,
    click.option("--name", required=True, help="As invoices print it."),
    _from_option,
    day_option("--to", "last", help="The last day.  [default: until the next price]"),
    why_option,
    actor_option,
)


@click.group()
def prices() -> None:
    """Levies, price lists for electricity and VAT rates."""


@prices.command("list")
@_network_option
@as_of_option
@json_option
def list_prices(network: str, as_of: object, as_json: bool) -> None:
    """List a network's levies, price lists and VAT rates."""
    with opened() as context:
        found = found_by_id(context, _PRICES, id=network, asOf=as_of)
    if as_json:
        return print_json(found)

    def days(price: Any) -> tuple[object, ...]:
        return price["code"], price["name"], price["from"], price["to"]

    def whom(is_bundled: bool, spares_households: bool = False) -> Message:
        named = Message("with electricity") if is_bundled else Message("all")
        return Message("{whom}, but households", named) if spares_households else named

    levies = (
        (*days(p), p["group"], p["eurPerMwh"], whom(p["withElectricityOnly"], p["sparesHouseholds"]))
        for p in found["levies"]
    )
    print_table(Message("Levy | *Name | From | To | Group | >€/MWh | For"), levies)
    echo()
    lists = ((*days(p), *p["eurPerMwh"].values(), p["monthlyFee"]) for p in found["priceLists"])
    print_table(Message("Price list | *Name | From | To | >€/MWh | >VT | >NT | >€ a month"), lists)
    echo()
    rates = ((r["network"] or Message("all"), r["from"], r["percent"], whom(r["bundled"])) for r in found["vatRates"])
    return print_table(Message("Network | From | >VAT % | For"), rates)


@prices.command()
@_price_options
@amount_option("--price", "eur_per_mwh", required=True, help="In €/MWh.")
@click.option("--group", help="The group that pays this price.")
@click.option("--with-electricity-only", is_flag=True, help="Only points with a price list pay it.")
@click.option("--spares-households", is_flag=True, help="Points on a household rate do not pay it.")
def levy(first: str, last: str | None, actor: str, **given: Any) -> None:
    """Record a levy's price."""
    record(record_levy, RecordLevy(from_=date.fromisoformat(first), to=as_day(last), **given), actor)


@prices.command()
@_price_options
@amount_option("--price", "total", help="In €/MWh, for all hours. Or give --vt and --nt.")
@amount_option("--vt", help="In €/MWh, in the high band.")
@amount_option("--nt", help="In €/MWh, in the low band.")
@amount_option("--monthly-fee", help="In € for each point.")
def electricity(first: str, last: str | None, actor: str, **given: Any) -> None:
    """Record a price list's prices."""
    bands = Energy(*map(given.pop, ("total", "vt", "nt")))
    command = RecordPriceList(from_=date.fromisoformat(first), to=as_day(last), eur_per_mwh=bands, **given)
    record(record_price_list, command, actor)


@prices.command()
@amount_option("--percent", required=True, help="The rate.")
@_from_option
@click.option("--network", metavar="ID", help="Only for this network.")
@click.option("--bundled", is_flag=True, help="Only for invoices with electricity.")
@why_option
@actor_option
def vat(first: str, actor: str, **given: Any) -> None:
    """Record a VAT rate."""
    record(record_vat_rate, RecordVatRate(from_=date.fromisoformat(first), **given), actor)


@prices.command("assign-levy")
@click.argument("point")
@click.argument("code")
@_from_option
@click.option("--group", help="The group whose price the customer pays.")
@click.option("--exempt", is_flag=True, help="The customer does not pay it.")
@why_option
@actor_option
def to_levy(first: str, actor: str, **given: Any) -> None:
    """Give a point's customer a levy's group or an exemption. With neither, end both."""
    record(assign_levy, AssignLevy(from_=date.fromisoformat(first), **given), actor)


@prices.command("assign-list")
@click.argument("point")
@click.argument("code", required=False)
@_from_option
@click.option("--elsewhere", is_flag=True, help="Instead of CODE: it buys its electricity from another supplier.")
@why_option
@actor_option
def to_list(first: str, elsewhere: bool, actor: str, **given: Any) -> None:
    """Put a point on a price list."""
    if elsewhere == (given["code"] is not None):
        raise InvalidInput("Give either a price list's code, or --elsewhere.")
    record(assign_price_list, AssignPriceList(from_=date.fromisoformat(first), **given), actor)
