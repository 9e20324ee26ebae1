"""The `advice` subcommand."""

from decimal import Decimal

import click

from api.cli.common import opened
from api.cli.options import as_of_option, day_option, json_option
from api.cli.printing import paragraph, print_json, print_table
from api.cli.reading import found_by_id
from api.cli.words import echo, typed
from domain.kernel.messages import Formula, Message, listed

_REVIEW = """query($id: ID!, $first: Date!, $last: Date!, $asOf: AsOf, $language: Language!) {
  supplyPoint(id: $id, asOf: $asOf) {
  review(from: $first, to: $last) { net powerFactorCost reactiveSupplyCost exceedanceCost
    caveat(language: $language)
    options { kind description(language: $language) rate net saving earliest
      schedule { from to rk { type kw amps } } } } } }"""
_COSTS = {
    "exceedanceCost": Message("Exceeding the RK or MRK"),
    "powerFactorCost": Message("The poor power factor"),
    "reactiveSupplyCost": Message("Supplying reactive energy"),
}


@click.command()
@click.argument("point")
@day_option("--from", "first", required=True, help="The first day.")
@day_option("--to", "last", required=True, help="The last day, included.")
@as_of_option
@json_option
def advice(point: str, first: str, last: str, as_of: object, as_json: bool) -> None:
    """Rank the other rates and RKs that the decision allows for a period's load."""
    with opened() as context:
        review = found_by_id(context, _REVIEW, id=point, first=first, last=last, asOf=as_of)["review"]
    if as_json:
        return print_json(review)
    costs = listed(
        (
            Message(" {what} cost {amount} €.", what, typed(review[name]))
            for name, what in _COSTS.items()
            if Decimal(review[name])
        ),
        "",
    )
    paragraph(
        "",
        Message(
            "{point}, {first} to {last}, came to {net} € net.{costs}\n",
            point,
            typed(first),
            typed(last),
            typed(review["net"]),
            costs,
        ),
        "",
    )
    if not review["options"]:
        return echo(Message("The decision allows no other terms that this meter data can price."))
    rows = ((typed(each["net"]), each["saving"], each["earliest"], each["description"]) for each in review["options"])
    echo()
    print_table(Message(">Net € | >Saving € | Earliest | *Terms"), rows)
    return echo(Formula("\n{}", review["caveat"]))
