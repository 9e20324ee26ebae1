"""The `advice` subcommand."""

from decimal import Decimal

import click

from api.cli.common import as_of_option, day_option, json_option, opened, paragraph, print_json, print_table
from api.cli.reading import found_by_id

_REVIEW = """query($id: ID!, $first: Date!, $last: Date!, $asOf: AsOf) { supplyPoint(id: $id, asOf: $asOf) {
  review(from: $first, to: $last) { net powerFactorCost reactiveSupplyCost exceedanceCost caveat
    options { kind description rate net saving earliest schedule { from to rk { type kw amps } } } } } }"""
_COSTS = {
    "exceedanceCost": "Exceeding the RK or MRK",
    "powerFactorCost": "The poor power factor",
    "reactiveSupplyCost": "Supplying reactive energy",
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
    costs = "".join(f" {what} cost {review[name]} €." for name, what in _COSTS.items() if Decimal(review[name]))
    paragraph("", f"{point}, {first} to {last}, came to {review['net']} € net.{costs}\n", "")
    if not review["options"]:
        return click.echo("The decision allows no other terms that this meter data can price.")
    rows = ((each["net"], each["saving"], each["earliest"], each["description"]) for each in review["options"])
    click.echo()
    print_table((">Net €", ">Saving €", "Earliest", "Terms"), rows, wrap="Terms")
    return click.echo(f"\n{review['caveat']}")
