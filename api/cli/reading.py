"""Reading a ledger: bills, history, findings. Each asks the GraphQL schema, so `--json` prints the API's answer."""

from datetime import date
from typing import Any

import click

from api.cli.common import opened, pages
from api.cli.options import as_of_option, day_option, json_option
from api.cli.printing import as_of_then, print_json, print_table
from api.cli.words import echo
from api.graphql.context import Context
from api.graphql.schema import ask
from domain.kernel.errors import InvalidInput, NotFound
from domain.kernel.local_time import start_of
from domain.kernel.messages import Message, sentences

LINES = """lines { kind label(language: $language) from to quantity unit unitPrice amount estimated takenBack
  decision { number } clause working(language: $language) readings(language: $language) sources { position } }"""
_BILL = f"""query($id: ID!, $first: Date!, $last: Date!, $asOf: AsOf, $assume: Assumption, $language: Language!) {{
  supplyPoint(id: $id, asOf: $asOf) {{ bill(from: $first, to: $last, assume: $assume) {{
    customer position net netKoruna notes(language: $language) {LINES} }} }} }}"""
_LOG = """query($filter: EventFilter, $asOf: AsOf, $after: String, $language: Language!) {
  page: events(filter: $filter, asOf: $asOf, after: $after) { pageInfo { hasNextPage endCursor }
    edges { node { position type recordedAt actor reason summary(language: $language)
      retractedBy supersededBy hash data } } } }"""
_POINT = "query($id: ID!, $asOf: AsOf) { supplyPoint(id: $id, asOf: $asOf) { id } }"
_FINDINGS = """query($id: ID!, $on: Date, $asOf: AsOf) { %s(id: $id, asOf: $asOf) {
  findings(on: $on) { kind point from to message decision clause sources { position } } } }"""


def found_by_id(context: Context, query: str, **variables: Any) -> Any:
    """The query's one field. Null becomes NOT_FOUND."""
    [(field, answer)] = ask(context, query, **variables).items()
    if answer is None:
        what = Message("network") if field == "network" else Message("supply point")
        raise NotFound("There is no {what} {id}{when}.", what, variables["id"], as_of_then(variables["asOf"]))
    return answer


def fetch_bill(context: Context, point: str, first: str, last: str, as_of: object, assume: object = None) -> Any:
    return found_by_id(context, _BILL, id=point, first=first, last=last, asOf=as_of, assume=assume)["bill"]


def fetch_events(context: Context, only: dict[str, object], as_of: object) -> list[Any]:
    events = list(pages(context, _LOG, filter=only, asOf=as_of))
    if not events and only.get("point"):
        found_by_id(context, _POINT, id=only["point"], asOf=as_of)
    return events


def print_events(events: list[Any]) -> None:
    def told(event: Any) -> Message:
        retracted = event["retractedBy"] and Message("(Retracted by {position})", event["retractedBy"])
        superseded = event["supersededBy"] and Message("(Superseded by {position})", event["supersededBy"])
        reason = event["reason"] and Message("Reason: {reason}", event["reason"])
        return sentences(retracted or superseded, event["summary"], reason)

    rows = ((e["position"], e["recordedAt"][:16].replace("T", " "), e["actor"], told(e)) for e in events)
    print_table(Message("># | Recorded | By | *What"), rows)


@click.command()
@click.argument("point", required=False)
@click.option("--network", metavar="ID", help="About this network or its points.")
@click.option("--type", "types", metavar="TYPE", multiple=True, help="Such as RkChanged. May be repeated.")
@click.option("--actor", help="Recorded by them.")
@day_option("--from", "aboutFrom", help="About this day or a later one.")
@day_option("--to", "aboutTo", help="About this day or an earlier one.")
@day_option("--recorded-from", help="Recorded on this day or later. For the other end, use --as-of.")
@as_of_option
@json_option
def history(types: tuple[str, ...], recorded_from: str | None, as_of: object, as_json: bool, **only: object) -> None:
    """Print a point's events, or the whole log, or those that the options choose."""
    since = start_of(date.fromisoformat(recorded_from)).isoformat() if recorded_from else None
    with opened() as context:
        events = fetch_events(context, only | {"types": list(types) or None, "recordedFrom": since}, as_of)
    (print_json if as_json else print_events)(events)


@click.command()
@click.argument("point", required=False)
@click.option("--network", metavar="ID", help="All the points of this network.")
@day_option("--on", help="The day to look back from.  [default: that of --as-of, or today]")
@as_of_option
@json_option
def findings(point: str | None, network: str | None, on: str | None, as_of: object, as_json: bool) -> None:
    """Print what a clerk should look at, for a point or a network."""
    if (point is None) == (network is None):
        raise InvalidInput("Give either a point or --network.")
    query = _FINDINGS % ("network" if network else "supplyPoint")
    with opened() as context:
        found = found_by_id(context, query, id=point or network, on=on, asOf=as_of)["findings"]
    if as_json:
        print_json(found)
    elif not found:
        echo(Message("No findings."))
    else:
        cited = (f" ({f['decision']}, {f['clause']})" if f["clause"] else "" for f in found)
        rows = (
            (f["point"], f["kind"], f["from"], f["message"] + clause) for f, clause in zip(found, cited, strict=True)
        )
        print_table(Message("Point | Kind | From | *Finding"), rows)
