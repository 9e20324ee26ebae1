"""Asking whether a change would be accepted, without recording it."""

from datetime import date

from api.graphql.access import READERS, open_to
from api.graphql.context import View
from api.graphql.described import about, optional
from domain.kernel.errors import AgainstDecision, Conflict, InvalidInput, NotFound
from domain.kernel.messages import Message
from infra.commands.proposals import ProposedChange, admitted, days_of


@open_to(READERS, "What the mutation would answer.")
class Permission:
    allowed: bool = about("Whether it would be recorded.")
    code: str | None = optional("The refusal's code, such as AGAINST_DECISION.")
    message: str | None = optional("Why it would be refused.")
    decision: str | None = optional("The number of the decision that stands against it.")
    clause: str | None = optional("The clause that stands against it.")
    earliest: date | None = optional("The first day on which it would be allowed, where waiting helps.")


def may_change(view: View, change: ProposedChange) -> Permission:
    given = change.command
    contract = view.repo.contract(given.point)
    if contract is None or not view.sees.point(contract.point):
        raise NotFound("There is no supply point {point}.", given.point)
    if not view.sees.days(contract.point, days := days_of(given)):
        others = days.without(view.sees.own_days(contract.point))
        message = view.say(Message("You have no supply there on {day}.", others[0].first))
        return Permission(allowed=False, code=InvalidInput.code, message=message)
    try:
        admitted(view.sees, given, view.today)
    except (AgainstDecision, InvalidInput, Conflict, NotFound) as refusal:
        against = {name: getattr(refusal, name, None) for name in ("decision", "clause", "earliest")}
        return Permission(allowed=False, code=refusal.code, message=view.say(refusal), **against)
    return Permission(allowed=True)
