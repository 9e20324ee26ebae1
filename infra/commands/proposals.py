"""Asking whether a change would be accepted, without recording it."""

from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, cast

from domain.ledger.facts import AnyFact
from domain.ledger.repository import Repository
from infra.commands.changes import ChangeMrk, ChangeRate, ChangeRk, SwapBreaker
from infra.commands.command import ChangeCommand, DaysCommand, Input, Maybe
from infra.commands.connections import ChangeConnection
from infra.commands.regimes import GrantTrial, GrantWaiver
from infra.commands.registry import USE_CASES
from infra.commands.use_case import records


class ProposedChange(Input):
    """One change, as its mutation would take it."""

    ONE_OF: ClassVar[bool] = True

    change_rk: Annotated[Maybe[ChangeRk], "A new RK."] = None
    change_mrk: Annotated[Maybe[ChangeMrk], "A new MRK."] = None
    swap_breaker: Annotated[Maybe[SwapBreaker], "A new breaker."] = None
    change_rate: Annotated[Maybe[ChangeRate], "A new rate."] = None
    change_connection: Annotated[Maybe[ChangeConnection], "New details."] = None
    grant_trial: Annotated[Maybe[GrantTrial], "A trial."] = None
    grant_waiver: Annotated[Maybe[GrantWaiver], "A waiver."] = None

    @property
    def command(self) -> ChangeCommand | ChangeConnection | DaysCommand:
        command: ChangeCommand = next(given.value for given in vars(self).values() if given)
        return command

    def facts(self, repo: Repository) -> Sequence[AnyFact]:
        """What its own use case would record."""
        use_case = next(each for each in USE_CASES.values() if each.command is type(self.command))
        return cast("records[Any]", use_case).facts(repo, self.command)
