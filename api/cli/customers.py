"""Subcommands that look up customers, and add up their months."""

from typing import Any

import click

from api.cli.common import opened, pages
from api.cli.options import as_of_option, json_option
from api.cli.printing import print_json, print_table
from api.cli.words import echo
from api.graphql.schema import ask
from domain.kernel.errors import InvalidInput, NotFound
from domain.kernel.messages import Message

_CUSTOMERS = """query($network: ID, $asOf: AsOf, $after: String) {
  page: customers(network: $network, asOf: $asOf, after: $after) { pageInfo { hasNextPage endCursor }
    edges { node { id party { name ico } tenancies { point network from to } } } } }"""
_SEARCH = (
    "query($text: String!, $asOf: AsOf) { search(text: $text, asOf: $asOf) { kind id customer customerName point } }"
)
_MONTHS = "months { month kwh pointsUnread net }"
_OF_NETWORK = f"query($id: ID!, $asOf: AsOf) {{ network(id: $id, asOf: $asOf) {{ {_MONTHS} }} }}"
_OF_CUSTOMER = (
    f"query($id: ID!, $asOf: AsOf) {{ customers(id: $id, asOf: $asOf) {{ edges {{ node {{ {_MONTHS} }} }} }} }}"
)
_KINDS = {
    "CUSTOMER": Message("Customer"),
    "POINT": Message("Point"),
    "METER": Message("Meter number"),
    "DOCUMENT": Message("Document"),
}


@click.command()
@click.option("--network", metavar="ID", help="Only those who were ever supplied there.")
@as_of_option
@json_option
def customers(network: str | None, as_of: Any, as_json: bool) -> None:
    """List the customers by name, with their points."""
    with opened() as context:
        found = list(pages(context, _CUSTOMERS, network=network, asOf=as_of))
    if as_json:
        return print_json(found)
    rows = (
        (each["id"], (each["party"] or {}).get("name"), *(days.get(name) for name in ("point", "from", "to")))
        for each in found
        for days in each["tenancies"] or [{}]
    )
    return print_table(Message("Customer | *Name | Point | From | To"), rows)


@click.command()
@click.argument("text")
@as_of_option
@json_option
def find(text: str, as_of: Any, as_json: bool) -> None:
    """Find a customer, a point, a meter or a document by a part of its name or number."""
    with opened() as context:
        found = ask(context, _SEARCH, text=text, asOf=as_of)["search"]
    if as_json:
        return print_json(found)
    if not found:
        return echo(Message("Nothing has that in its name or number."))
    rows = ((each["id"], _KINDS[each["kind"]], each["customerName"], each["point"]) for each in found)
    return print_table(Message("Found | What it is | *Customer | Point"), rows)


@click.command()
@click.option("--network", metavar="ID", help="Of this network.")
@click.option("--customer", metavar="ID", help="Of this customer, at all their points.")
@as_of_option
@json_option
def months(network: str | None, customer: str | None, as_of: Any, as_json: bool) -> None:
    """Print the kWh and the invoiced net of the last twelve months that have any."""
    if (network is None) == (customer is None):
        raise InvalidInput("Give --network or --customer.")
    with opened() as context:
        if network is not None:
            context.view().repo.require_network(network)
            found = (ask(context, _OF_NETWORK, id=network, asOf=as_of)["network"] or {}).get("months", [])
        elif edges := ask(context, _OF_CUSTOMER, id=customer, asOf=as_of)["customers"]["edges"]:
            found = edges[0]["node"]["months"]
        else:
            raise NotFound("There is no customer {customer}.", customer)
    if as_json:
        return print_json(found)
    rows = ((each["month"][:7], each["kwh"], each["pointsUnread"] or None, each["net"]) for each in found)
    return print_table(Message("Month | >kWh | >Points without data | >Invoiced, net €"), rows)
