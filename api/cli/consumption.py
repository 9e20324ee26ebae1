"""The `consumption` subcommand."""

from typing import Any

import click

from api.cli.common import opened
from api.cli.options import as_of_option, day_option, json_option
from api.cli.printing import print_json, print_table
from api.graphql.schema import ask
from domain.kernel.errors import NotFound
from domain.kernel.messages import Message

_CONSUMPTION = """query($id: ID!, $first: Date!, $last: Date!, $by: Step!, $asOf: AsOf) {
  supplyPoint(id: $id, asOf: $asOf) { consumption(from: $first, to: $last, by: $by) { from to kwh estimated } } }"""


@click.command()
@click.argument("point")
@day_option("--from", "first", required=True, help="The first day.")
@day_option("--to", "last", required=True, help="The last day, included.")
@click.option("--by", type=click.Choice(["month", "day"]), default="month", show_default=True)
@as_of_option
@json_option
def consumption(point: str, first: str, last: str, by: str, as_of: Any, as_json: bool) -> None:
    """Print what a point used, from any form of meter data."""
    with opened() as context:
        found = ask(context, _CONSUMPTION, id=point, first=first, last=last, by=by.upper(), asOf=as_of)["supplyPoint"]
    if found is None:
        raise NotFound("There is no supply point {point}.", point)
    if as_json:
        return print_json(found["consumption"])
    rows = (
        (each["from"], each["to"], each["kwh"], Message("estimated") if each["estimated"] else None)
        for each in found["consumption"]
    )
    return print_table(Message("From | To | >kWh | Note"), rows)
