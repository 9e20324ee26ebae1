"""The mutations: one for each use case."""

from collections.abc import Callable
from typing import Annotated, Any

import strawberry
from strawberry.tools import create_type

from api.graphql.access import OPERATORS, PARTIES, STAFF
from api.graphql.context import Info, View
from api.graphql.described import about
from api.graphql.inputs import given_as
from api.graphql.outputs.dispute import Dispute, dispute_of
from api.graphql.outputs.event import Event
from api.graphql.outputs.invoice import Invoice, invoice_of
from api.graphql.outputs.rebilling import InvoiceRun
from api.graphql.outputs.request import Request, request_of
from domain.disputes.events import DisputeFact
from domain.invoicing.events import Document
from domain.kernel import events
from domain.requests.events import RequestFact
from infra.commands.disputes import close_dispute, open_dispute
from infra.commands.invoice_runs import Run
from infra.commands.registry import USE_CASES
from infra.commands.requests import submit_request, withdraw_request
from infra.commands.use_case import UseCase
from infra.store.writer import Origin

Key = Annotated[
    str | None,
    strawberry.argument(description="A repeat with the same key returns the first answer; with other input, CONFLICT."),
]

# By what a use case returns: the type of its answer, and how that is made.
_ANSWERS: dict[object, tuple[type, Callable[[View, Any], object]]] = {
    events.Event[events.Fact]: (Event, lambda view, event: Event(view=view, event=event)),
    events.Event[Document]: (Invoice, invoice_of),
    events.Event[RequestFact]: (Request, request_of),
    events.Event[DisputeFact]: (Dispute, dispute_of),
    Run: (InvoiceRun, lambda view, run: InvoiceRun(view=view, run=run)),
}
# Every other is for operators. Each of these checks what a customer may reach.
_ALSO_OPEN = {submit_request: PARTIES, withdraw_request: PARTIES, open_dispute: PARTIES, close_dispute: STAFF}


def takes_key(use_case: UseCase[Any, Any]) -> bool:
    """A run is many transactions, and is safe to repeat as it is."""
    return use_case.result is not Run


def _mutation(use_case: UseCase[Any, Any]) -> Any:
    answer_type, answer = _ANSWERS[use_case.result]

    def keyed(info: Info, input: object, idempotency_key: Key = None) -> object:
        caller = info.context.caller
        result = use_case(info.context.session, input, Origin(caller.actor, customer=caller.customer), idempotency_key)
        return answer(info.context.view(), result)

    def unkeyed(info: Info, input: object) -> object:
        return keyed(info, input)

    resolve, what = (keyed, "What to record.") if takes_key(use_case) else (unkeyed, "What the run covers.")
    resolve.__annotations__ |= {"input": Annotated[object, given_as(use_case.command, what)], "return": answer_type}
    resolve.__name__ = use_case.name
    return about(use_case.description, _ALSO_OPEN.get(use_case, OPERATORS), resolver=resolve)


Mutation = create_type(
    "Mutation",
    [_mutation(use_case) for use_case in USE_CASES.values()],
    description=(
        "For operators, but a customer may submit and withdraw a request and open a dispute,"
        " and an investigator may close one."
        " Each mutation but the two runs is one transaction: a refusal records nothing."
    ),
)
