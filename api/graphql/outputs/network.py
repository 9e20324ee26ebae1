"""Networks."""

from datetime import date
from decimal import Decimal

import strawberry

from api.graphql.access import READERS, STAFF, open_to
from api.graphql.context import View
from api.graphql.described import about, computed, first_day
from api.graphql.outputs.decision import Decision, decision_of
from api.graphql.outputs.finding import Finding, LookingBackFrom, findings_of
from api.graphql.outputs.party import Operator, operator_of


@open_to(READERS, "A price of a charge that the operator passes through.")
class Levy:
    code: str = about("Tells one levy from another.")
    name: str = about("The label of its bill lines.")
    from_: date = first_day("It applies until the same code's next price.")
    eur_per_mwh: Decimal = about("The price.")


@strawberry.type(description="A local distribution system (MDS). It exists once a decision for it is on record.")
class Network:
    view: strawberry.Private[View]
    id: strawberry.ID = about("The id that its decisions give it.", READERS)

    @computed("Its decisions, as they were issued.", READERS)
    def decisions(self) -> list[Decision]:
        return [decision_of(self.view, event) for event in self.view.repo.decisions(self.id)]

    @computed("Its levies' prices, by code and day.", READERS)
    def levies(self) -> list[Levy]:
        prices = self.view.repo.network(self.id).levies
        facts = (prices[key].fact for key in sorted(prices))
        return [Levy(code=levy.code, name=levy.name, from_=levy.day, eur_per_mwh=levy.eur_per_mwh) for levy in facts]

    @computed("Who invoices its points. Null until that is on record.", READERS)
    def operator(self) -> Operator | None:
        recorded = self.view.repo.operator(self.id)
        return operator_of(recorded.fact) if recorded else None

    @computed("The findings of all its points. Not for customers.", STAFF)
    def findings(self, on: LookingBackFrom = None) -> list[Finding] | None:
        points = [point for some in self.view.repo.point_ids(self.id) for point in some]
        self.view.expect(points)
        own = (
            point for point in points if (each := self.view.repo.contract(point)) is None or each.network.id == self.id
        )
        return [finding for point in own for finding in findings_of(self.view, point, on)]
