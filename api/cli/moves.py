"""The `move` subcommands."""

from collections.abc import Callable
from dataclasses import fields
from datetime import date
from decimal import Decimal
from typing import Any

import click

from api.cli.checking import dry_run_option, record_and_tell
from api.cli.options import actor_option, amount_option, day_option, options, why_option
from domain.kernel.energy import Energy
from domain.kernel.errors import InvalidInput
from domain.kernel.grid import Breaker
from infra.commands.command import Given
from infra.commands.moves import HandOver, MoveIn, MoveOut, hand_over, move_in, move_out
from infra.commands.newcomers import Newcomer

_move_options: Callable[[Any], Any] = options(
    amount_option("--dial", help="What a meter with one dial shows."),
    amount_option("--vt", help="What the dial of the high band shows."),
    amount_option("--nt", help="What the dial of the low band shows."),
    click.option("--rolled-over", is_flag=True, help="A dial has passed its highest value."),
    click.option("--unread", is_flag=True, help="The meter was not read. Its kWh are then shared out by days."),
    why_option,
    dry_run_option,
    actor_option,
)
_arrival_options: Callable[[Any], Any] = options(
    day_option("--from", "first", required=True, help="The newcomer's first day."),
    click.option("--customer", metavar="ID", help="A customer on record, or the id for a new one."),
    click.option("--ico", help="IČO. It is enough for a company that is on record."),
    *(click.option(f"--{name}", help="Of a new customer.") for name in ("name", "street", "postcode", "city")),
    *(click.option(f"--{name}", help="If they have one.") for name in ("dic", "ic-dph", "peppol-id", "email")),
    click.option("--country", help="Two letters.  [default: SK]"),
    click.option("--price-list", metavar="CODE", help="Left out: the one that the point had."),
    click.option("--other-supplier", is_flag=True, help="They buy their electricity elsewhere."),
    click.option("--vulnerable", is_flag=True, help="They are a vulnerable customer."),
)


@click.group()
def move() -> None:
    """Record a tenant's move. `retract --together` takes one back."""


@move.command("in")
@click.argument("point")
@_arrival_options
@click.option("--rate", help="Left out: the one that the point had.")
@click.option("--breaker", type=(int, int), metavar="PHASES AMPS", help="Left out: the one that the point had.")
@_move_options
def moving_in(actor: str, dry_run: bool, breaker: tuple[int, int] | None, **given: Any) -> None:
    """A tenant comes to an empty point, which keeps its terms and its meter. The dials are those of the day before."""
    command = MoveIn(breaker=Breaker(*breaker) if breaker else None, **_arrival(**_with_dials(**given)))
    record_and_tell(move_in, command, actor, dry_run=dry_run)


@move.command("over")
@click.argument("point")
@_arrival_options
@_move_options
def handing_over(actor: str, dry_run: bool, **given: Any) -> None:
    """Another tenant takes a point over. The dials are those at the end of the day before."""
    record_and_tell(hand_over, HandOver(**_arrival(**_with_dials(**given))), actor, dry_run=dry_run)


@move.command("out")
@click.argument("point")
@day_option("--last-day", required=True, help="The last day of supply.")
@_move_options
def moving_out(actor: str, dry_run: bool, last_day: str, **given: Any) -> None:
    """A tenant leaves, and the point stays empty."""
    command = MoveOut(last_day=date.fromisoformat(last_day), **_with_dials(**given))
    record_and_tell(move_out, command, actor, dry_run=dry_run)


def _with_dials(dial: Decimal | None, vt: Decimal | None, nt: Decimal | None, **others: Any) -> dict[str, Any]:
    return others | {"dials": dials if (dials := Energy(dial, vt, nt)).bands else None}


def _arrival(first: str, price_list: str | None, other_supplier: bool, **others: Any) -> dict[str, Any]:
    if price_list and other_supplier:
        raise InvalidInput("Give --price-list or --other-supplier, not both.")
    tenant = Newcomer(**{each.name: others.pop(each.name) for each in fields(Newcomer)})
    chosen = Given(price_list) if price_list or other_supplier else None
    return others | {"from_": date.fromisoformat(first), "tenant": tenant, "price_list": chosen}
