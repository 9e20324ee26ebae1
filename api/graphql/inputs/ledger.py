"""Decisions, levies and retractions."""

from datetime import date
from decimal import Decimal

import strawberry

from api.graphql.described import about, first_day, optional
from api.graphql.inputs.base import FactInput
from api.graphql.scalars import Position
from domain.kernel.errors import Forbidden, InvalidInput
from domain.kernel.events import Retracted
from domain.ledger.repository import Repository
from domain.networks.events import DecisionRecorded, LevyRecorded
from infra.decisions.reader import bundled, read_decision


@strawberry.input(description="One of `bundled` and `toml`. Other content under a recorded number needs a `reason`.")
class RecordDecisionInput(FactInput):
    bundled: str | None = optional("The number of a decision that ships with the product.")
    toml: str | None = optional("The text of a decision file.")

    def fact(self, repo: Repository) -> DecisionRecorded:
        if self.bundled is not None and self.toml is None:
            return DecisionRecorded(bundled(self.bundled))
        if self.toml is not None and self.bundled is None:
            return DecisionRecorded(read_decision(self.toml, repo.decision_content).decision)
        raise InvalidInput("Give either bundled or toml.")


@strawberry.input(description="Applies from that day until the same code's next price. The same day again replaces it.")
class RecordLevyInput(FactInput):
    network: strawberry.ID = about("The network whose metered points pay it.")
    code: str = about("Tells one levy from another.")
    name: str = about("The label of its bill lines.")
    from_: date = first_day("The price's first day.")
    eur_per_mwh: Decimal = about("The price. 0 ends the charge.")

    def fact(self, repo: Repository) -> LevyRecorded:
        return LevyRecorded(self.network, self.code, self.name, self.from_, self.eur_per_mwh)


@strawberry.input(description="An event that should not have been recorded.")
class RetractInput(FactInput):
    position: Position = about("The event. Retracting a retraction brings its event back.")
    reason: str = about("What was wrong with it.")

    def fact(self, repo: Repository) -> Retracted:
        if not 0 < self.position <= repo.position:
            raise InvalidInput(f"Position {self.position} is not in the ledger, whose head is at {repo.position}.")
        if (target := repo.event(self.position)) is None:
            raise Forbidden(f"Event {self.position} is beyond the token's networks.")
        return Retracted(self.position, target.originator_id)
