"""A point's bill. It has the shape of the API's answer, but loads the schema only for a what-if."""

import re
from datetime import date
from typing import Any

import click

from api.cli.options import as_of_option, checked, day_option, json_option
from api.cli.printing import as_of_then, paragraph, print_json, print_table
from api.cli.session import opened_session, repo_as_of
from api.cli.words import echo, typed
from api.values import shown
from domain.charges.line import Line
from domain.invoicing.frozen_line import words_of
from domain.kernel.errors import InvalidInput, NotFound
from domain.kernel.events import of_kind
from domain.kernel.exact import PLACES
from domain.kernel.grid import RkType
from domain.kernel.messages import Formula, Locale, Message, listed, sentences
from domain.kernel.period import Period
from domain.ledger.repository import Repository
from domain.networks.events import DecisionRecorded
from infra.locale.catalogue import command_line_locale
from projections.billing.bill import Subject


def _read_breaker(text: str) -> dict[str, int]:
    if not (match := re.fullmatch(r"([13])\s*[x×]\s*([0-9]{1,6})\s*A?", text.strip(), re.IGNORECASE)):
        raise InvalidInput("{text!r} is not a breaker such as 3x25.", text)
    return {"phases": int(match[1]), "amps": int(match[2])}


def _read_rk(text: str) -> dict[str, object]:
    if not (match := re.fullmatch(r"([0-9]{1,9})\s*(?:(A)|(?:kW)?(?:/(12|3|1))?)", text.strip(), re.IGNORECASE)):
        raise InvalidInput("{text!r} is not an RK such as 300/12 (300 kW for 12 months), 40 (kW on NN) or 63A.", text)
    rk_type = next((each.value for each in RkType if str(each.months) == match[3]), None)
    return {"amps" if match[2] else "kw": int(match[1]), "type": rk_type}


def print_bill(found: Any) -> None:
    print_lines(found, [(Message("Net, without VAT"), found["net"])])


def print_lines(found: Any, sums: list[tuple[Message, str]]) -> None:
    def label(line: Any) -> object:
        taken_back, estimated = Message("(taken back)"), Message("(estimated)")
        return sentences(line["label"], line["takenBack"] and taken_back, line["estimated"] and estimated)

    lines = found["lines"]
    rows = [(number, label(line), line["from"], line["to"], line["amount"]) for number, line in enumerate(lines, 1)]
    below = ((None, name, None, None, amount) for name, amount in sums)
    print_table(Message("># | *Charge | From | To | >€"), [*rows, *below])
    echo()
    for number, line in enumerate(lines, 1):
        events = ", ".join(str(source["position"]) for source in line["sources"])
        paragraph(f"{number}. ", Message("{working}. Events {events}.", line["working"], events))
    readings: dict[str, list[str]] = {}
    for number, line in enumerate(lines, 1):
        for reading in line["readings"]:
            readings.setdefault(reading, []).append(str(number))
    for reading, numbers in readings.items():
        which = Message("Lines {numbers}", listed(numbers)) if numbers[1:] else Message("Line {line}", *numbers)
        paragraph(Message("Reading: "), Formula("{} ({})", reading, which))
    for note in found["notes"]:
        paragraph(Message("Note: "), note)


def _plain(repo: Repository, point: str, period: Period, as_of: object) -> dict[str, object]:
    if repo.contract(point) is None:
        raise NotFound("There is no {what} {id}{when}.", Message("supply point"), point, as_of_then(as_of))
    found, locale = Subject(point, period).bill(repo), command_line_locale()
    return {
        "customer": found.customer,
        "position": found.position,
        "net": f"{found.net:f}",
        "netKoruna": None if found.net_koruna is None else f"{found.net_koruna:f}",
        "notes": list(map(locale.say, found.notes)),
        "lines": [_line(repo, line, locale) for line in found.lines],
    }


def _line(repo: Repository, line: Line, locale: Locale) -> dict[str, object]:
    words, sources = words_of(line, locale), list(filter(None, map(repo.event, sorted(line.sources))))
    return {
        "kind": line.kind.name,
        "label": words.label,
        "from": line.period.first.isoformat(),
        "to": line.period.last.isoformat(),
        "quantity": f"{shown(line.quantity):f}",
        "unit": line.unit,
        "unitPrice": f"{shown(line.unit_price, PLACES):f}",
        "amount": f"{line.amount:f}",
        "estimated": line.estimated,
        "takenBack": False,
        "decision": next(({"number": e.fact.decision.number} for e in of_kind(DecisionRecorded, sources)), None),
        "clause": line.clause,
        "working": words.working,
        "readings": list(words.readings),
        "sources": [{"position": event.position} for event in sources],
    }


def _assumed(point: str, first: str, last: str, as_of: object, assume: object) -> Any:
    from api.cli.common import opened
    from api.cli.reading import fetch_bill

    with opened() as context:
        return fetch_bill(context, point, first, last, as_of, assume)


@click.command()
@click.argument("point")
@day_option("--from", "first", required=True, help="The first day.")
@day_option("--to", "last", required=True, help="The last day, included.")
@as_of_option
@click.option("--rate", metavar="CODE", help="What it would have been on this rate.")
@click.option("--breaker", metavar="3x25", callback=checked(_read_breaker), help="With this breaker.")
@click.option("--rk", metavar="300/12|40|63A", callback=checked(_read_rk), help="With this RK: kW/months, kW or amps.")
@click.option("--price-list", "priceList", metavar="CODE", help="With its electricity on this price list.")
@json_option
def bill(point: str, first: str, last: str, as_of: Any, as_json: bool, **assume: object) -> None:
    """Print a point's bill, with the working of each line."""
    if any(value is not None for value in assume.values()):
        found = _assumed(point, first, last, as_of, assume)
    else:
        with opened_session() as session:
            period = Period(date.fromisoformat(first), date.fromisoformat(last))
            found = _plain(repo_as_of(session, as_of), point, period, as_of)
    if as_json:
        return print_json(found)
    customer = Message(", customer {customer}", found["customer"]) if found["customer"] else ""
    echo(
        Message(
            "{point}{customer}, {first} to {last}, as of position {position}\n",
            point,
            customer,
            typed(first),
            typed(last),
            found["position"],
        )
    )
    return print_bill(found)
