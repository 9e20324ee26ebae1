"""What verifying the whole ledger finds."""

from api.graphql.access import STAFF, open_to
from api.graphql.context import Context
from api.graphql.described import about
from domain.kernel.errors import Forbidden, LimitExceeded
from domain.kernel.messages import Message, listed
from infra.proof.checkpoint import read_checkpoint
from infra.proof.verify import verify

MOST_LISTED = 100
MOST_EVENTS = 200_000


@open_to(STAFF, "The outcome of `tariff-ledger verify`.")
class Verification:
    holds: bool = about("The log is whole, has each of the checkpoints, and its tables and invoices follow from it.")
    checkpoint: str | None = about("The ledger's own, to keep elsewhere. Null if the log is damaged.")
    documents: int | None = about("How many were computed again. Null if other problems stood in the way.")
    problems: list[str] = about("The first 100.")
    remarks: list[str] = about("The first 100. They do not count against it.")


def verification(context: Context, checkpoints: list[str]) -> Verification:
    if context.caller.networks is not None:
        raise Forbidden("Verifying reads all networks, and the token is confined.")
    if context.limits and context.session.at().position > MOST_EVENTS:
        raise LimitExceeded("The server verifies up to {limit} events. Run `tariff-ledger verify`.", MOST_EVENTS)
    verdict, say = (
        verify(context.session.app, list(map(read_checkpoint, checkpoints)), lambda *_: None),
        context.locale.say,
    )
    missing = (
        [Message("Tables are missing: {tables}.", listed(verdict.missing_tables))] if verdict.missing_tables else []
    )
    return Verification(
        holds=verdict.holds,
        checkpoint=str(verdict.head) if verdict.head else None,
        documents=verdict.documents,
        problems=[*map(say, missing), *(say(each.message) for each in verdict.problems[:MOST_LISTED])],
        remarks=[say(each.message) for each in verdict.remarks[:MOST_LISTED]],
    )
