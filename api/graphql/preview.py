"""Asking what some entries would do, without recording them."""

from datetime import date
from decimal import Decimal
from typing import Any

import strawberry

from api.graphql.access import OPERATORS, open_to
from api.graphql.context import View
from api.graphql.described import about, first_day
from domain.kernel.errors import NeedsReason, Refused
from infra.commands.consequences import consequences
from infra.commands.entries import RecordAll, record_all
from infra.store.writer import Origin
from projections.changes import shares

MOST_LISTED = 200


@open_to(OPERATORS, "Why entries would be refused.")
class Refusal:
    code: str = about("Such as AGAINST_DECISION.")
    message: str = about("The cause, in words.")
    entry: int | None = about("Which entry, from 0.")
    field: str | None = about("The input that is at fault, if a single one is.")
    earliest: date | None = about("The first day on which it would be allowed, where waiting helps.")
    needs_reason: bool = about("It would be accepted with a `reason`.")


@open_to(OPERATORS, "An invoice whose bill would move.")
class MovedInvoice:
    number: strawberry.ID = about("The invoice.")
    point: strawberry.ID = about("Its supply point.")
    customer_name: str = about("The name of its customer, or else their id.")
    from_: date = first_day("Its first day.")
    to: date = about("Its last day.")
    invoiced: Decimal = about("The net of the invoice and its notes.")
    before: Decimal | None = about("Its bill's net now. Null if it cannot be computed.")
    after: Decimal | None = about("Its bill's net with the entries.")
    problem: str | None = about("Why no note could then put it right.")


@open_to(OPERATORS, "A value that would change.")
class ChangedValue:
    subject: str = about("What it belongs to, such as a point from some day.")
    label: str = about("Its name.")
    before: str | None = about("In words. Null if there was none.")
    after: str | None = about("Null if there would be none.")


@open_to(OPERATORS, "Some days around a move, and who pays for them.")
class Share:
    point: strawberry.ID = about("The supply point.")
    customer: strawberry.ID | None = about("Null while the point is empty. What it uses then is the operator's own.")
    customer_name: str | None = about("Their name, or else their id.")
    from_: date = first_day("The first day.")
    to: date = about("The last day.")
    kwh: Decimal | None = about("Null while those days have no meter data.")
    estimated: bool = about("The kWh are an estimate, or a part of a longer span's by days.")


@open_to(OPERATORS, "What `recordAll` would do.")
class Preview:
    refusal: Refusal | None = about("Null if the entries would be recorded.")
    event_count: int = about("How many events they would add. 0 if all of it is on record already.")
    summaries: list[str] = about("Of the first 200 of those events.")
    changes: list[ChangedValue] = about("Each old value beside its new one, for the first 2,000 events.")
    shares: list[Share] = about("For a move: the billing periods on both sides of it.")
    moved_count: int = about("How many invoices would move.")
    moved: list[MovedInvoice] = about("The first 200 of them.")
    warnings: list[str] = about("Doubts about a price, and the findings that would be new at the first 200 points.")
    fingerprint: str | None = about("Give it to `recordAll` as `checked`, to record only what this shows.")


def preview_of(view: View, command: RecordAll) -> Preview:
    origin = Origin(view.context.caller.actor)
    try:
        found = consequences(view.context.session, lambda session: record_all(session, command, origin))
    except Refused as error:
        details: dict[str, Any] = error.details
        refusal = Refusal(
            code=error.code,
            message=view.say(error),
            entry=details.get("entry"),
            field=details.get("field"),
            earliest=getattr(error, "earliest", None),
            needs_reason=isinstance(error, NeedsReason),
        )
        nothing: dict[str, Any] = {name: [] for name in ("summaries", "changes", "shares", "moved", "warnings")}
        return Preview(refusal=refusal, event_count=0, moved_count=0, fingerprint=None, **nothing)
    return Preview(
        refusal=None,
        event_count=len(found.facts),
        summaries=[view.say(fact.summary) for fact in found.facts[:MOST_LISTED]],
        changes=[
            ChangedValue(**{name: None if value is None else view.say(value) for name, value in vars(each).items()})  # type: ignore[arg-type]
            for each in found.changes
        ],
        shares=[_share(each, found.names) for each in found.shares],
        fingerprint=found.fingerprint,
        moved_count=len(found.moved),
        moved=[
            MovedInvoice(
                number=strawberry.ID(each.invoice.number),
                point=strawberry.ID(each.invoice.point),
                customer_name=found.names[each.invoice.customer],
                from_=each.invoice.period.first,
                to=each.invoice.period.last,
                invoiced=each.invoiced,
                before=each.before,
                after=each.after,
                problem=view.say(each.problem) if each.problem else None,
            )
            for each in found.moved[:MOST_LISTED]
        ],
        warnings=list(map(view.say, found.warnings)),
    )


def _share(share: shares.Share, names: dict[str, str]) -> Share:
    return Share(
        point=strawberry.ID(share.point),
        customer=strawberry.ID(share.customer) if share.customer else None,
        customer_name=names.get(share.customer or ""),
        from_=share.period.first,
        to=share.period.last,
        kwh=share.kwh,
        estimated=share.is_shared_out,
    )
