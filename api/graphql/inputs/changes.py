"""Changes to a contract."""

import strawberry

from api.graphql.described import about, optional
from api.graphql.inputs.base import ChangeInput, RequestInput
from api.graphql.inputs.parts import BreakerInput, RkInput
from domain.contracts.changes import BreakerSwapped, CustomerChanged, MrkChanged, RateChanged, RkChanged
from domain.ledger.repository import Repository


@strawberry.input(description="A new value or type of the reserved capacity.")
class ChangeRkInput(ChangeInput, RequestInput):
    rk: RkInput = about("The new RK.")

    def fact(self, repo: Repository) -> RkChanged:
        return RkChanged(
            point=self.point, day=self.from_, rk=self.rk.value(), requested_on=self.requested_on, override=self.override
        )


@strawberry.input(description="A new maximum reserved capacity. An RK outside its range moves to the nearer end.")
class ChangeMrkInput(ChangeInput):
    kw: int = about("The new MRK. On NN it becomes amperes, rounded up, and takes the breaker's place.")

    def fact(self, repo: Repository) -> MrkChanged:
        return MrkChanged(point=self.point, day=self.from_, kw=self.kw)


@strawberry.input(description="A new main breaker, which is also the new MRK.")
class SwapBreakerInput(ChangeInput, RequestInput):
    breaker: BreakerInput = about("The new breaker.")
    inspection_report: str | None = optional("The inspection report's reference. A smaller breaker may need one.")

    def fact(self, repo: Repository) -> BreakerSwapped:
        return BreakerSwapped(
            point=self.point,
            day=self.from_,
            breaker=self.breaker.value(),
            inspection_report=self.inspection_report,
            requested_on=self.requested_on,
            override=self.override,
        )


@strawberry.input(description="A new rate. A wrongly assigned one is put right from its first day, with `override`.")
class ChangeRateInput(ChangeInput, RequestInput):
    rate: str = about("The new rate's code.")

    def fact(self, repo: Repository) -> RateChanged:
        return RateChanged(
            point=self.point, day=self.from_, rate=self.rate, requested_on=self.requested_on, override=self.override
        )


@strawberry.input(description="A new customer, who takes over the point's terms.")
class ChangeCustomerInput(ChangeInput):
    customer: strawberry.ID = about("The new customer's id.")

    def fact(self, repo: Repository) -> CustomerChanged:
        return CustomerChanged(point=self.point, day=self.from_, customer=self.customer)
