"""Asking whether a change would be accepted, without recording it."""

from datetime import date

import strawberry
from strawberry import Maybe

from api.graphql.access import READERS, open_to
from api.graphql.context import View
from api.graphql.described import about, optional
from api.graphql.inputs.changes import ChangeMrkInput, ChangeRateInput, ChangeRkInput, SwapBreakerInput
from api.graphql.inputs.connection import ChangeConnectionInput
from api.graphql.inputs.regimes import GrantTrialInput, GrantWaiverInput
from domain.contracts.changes import DetailsChanged
from domain.kernel.errors import AgainstDecision, Conflict, InvalidInput, NotFound
from domain.kernel.period import Period
from domain.ledger.admission import admit


@strawberry.input(one_of=True, description="One change, as its mutation would take it.")
class ProposedChange:
    change_rk: Maybe[ChangeRkInput] = optional("A new RK.")
    change_mrk: Maybe[ChangeMrkInput] = optional("A new MRK.")
    swap_breaker: Maybe[SwapBreakerInput] = optional("A new breaker.")
    change_rate: Maybe[ChangeRateInput] = optional("A new rate.")
    change_connection: Maybe[ChangeConnectionInput] = optional("New details.")
    grant_trial: Maybe[GrantTrialInput] = optional("A trial.")
    grant_waiver: Maybe[GrantWaiverInput] = optional("A waiver.")


@open_to(READERS)
@strawberry.type(description="What the mutation would answer.")
class Permission:
    allowed: bool = about("Whether it would be recorded.")
    code: str | None = optional("The refusal's code, such as AGAINST_DECISION.")
    message: str | None = optional("Why it would be refused.")
    decision: str | None = optional("The number of the decision that stands against it.")
    clause: str | None = optional("The clause that stands against it.")
    earliest: date | None = optional("The first day on which it would be allowed, where waiting helps.")


def may_change(view: View, change: ProposedChange) -> Permission:
    given = next(option.value for option in vars(change).values() if option)
    contract = view.repo.contract(given.point)
    if contract is None or not view.sees_point(contract):
        raise NotFound(f"There is no supply point {given.point}.")
    if not view.sees_days(contract.point, Period(given.from_, given.from_)):
        return Permission(allowed=False, code=InvalidInput.code, message=f"You have no supply there on {given.from_}.")
    try:
        fact = given.fact(view.repo)
        _require_linked_points(view, fact)
        admit(fact, given.why, view.repo)
    except AgainstDecision as refusal:
        return Permission(
            allowed=False,
            code=refusal.code,
            message=str(refusal),
            decision=refusal.decision,
            clause=refusal.clause,
            earliest=refusal.earliest,
        )
    except (InvalidInput, Conflict, NotFound) as refusal:
        return Permission(allowed=False, code=refusal.code, message=str(refusal))
    return Permission(allowed=True)


def _require_linked_points(view: View, fact: object) -> None:
    """The rules would otherwise tell a customer about somebody else's point."""
    changes = fact.changes if isinstance(fact, DetailsChanged) else {}
    for point in filter(None, (changes.get("feeder_of"), changes.get("traction_lead"))):
        if view.customer and not view.own_days(point):
            raise NotFound(f"There is no supply point {point}.")
