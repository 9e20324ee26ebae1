"""A supply point's terms on a day."""

from dataclasses import asdict
from datetime import date
from decimal import Decimal

import strawberry

from api.graphql.access import READERS, open_to
from api.graphql.context import View
from api.graphql.described import about, computed, first_day
from api.graphql.outputs.decision import Decision, decision_in
from api.graphql.outputs.event import Event, events_at
from api.values import shown
from domain.contracts.connection import BillingCycle, GeneratorKind, Metering
from domain.contracts.regimes import WaiverKind
from domain.kernel.grid import CoreSheets, RkType, Voltage
from projections.billing.tariff_state import TariffState

KW_PLACES = 4


@open_to(READERS, "A main breaker (hlavný istič).")
class Breaker:
    phases: int = about("1 or 3.")
    amps: int = about("Of each phase.")
    substitute: bool = about("The main breaker is unknown; this is the device that stands in for it.")


@open_to(READERS, "An agreed reserved capacity (RK).")
class Rk:
    type: RkType | None = about("Null on NN.")
    kw: int | None = about("Null if it is agreed in amperes.")
    amps: int | None = about("Of each phase. Null if it is agreed in kW.")


@open_to(READERS, "The transformer that a VN point is metered behind.")
class Transformer:
    kva: int = about("Its rating.")
    primary_kv: int = about("Its primary voltage.")
    sheets: CoreSheets = about("Its core.")
    loss_percent: Decimal = about("What is added to the metered kWh.")
    operator_owned: bool = about("If so, no no-load losses are added.")


@open_to(READERS, "A generating plant.")
class Generator:
    installed_kw: int = about("Its installed power.")
    mrk_kw: int | None = about("The most that it may export. Null: the installed kW.")
    kind: GeneratorKind = about("Decides whether it is exempt.")
    operator_owned: bool = about("The network's operator runs it.")


@open_to(READERS, "An earlier, higher MRK that can be had back with no connection fee.")
class FreeRestoration:
    mrk_kw: Decimal = about("The earlier MRK.")
    until: date = about("The last day to ask for it.")


@open_to(READERS, "How a customer pays a levy, where that is not the ordinary way.")
class LevyStatus:
    code: str = about("The levy.")
    group: str | None = about("The group whose price they pay.")
    exempt: bool = about("They do not pay it.")


@open_to(READERS, "What a supply point's contract says on one day.")
class Terms:
    view: strawberry.Private[View]
    state: strawberry.Private[TariffState]
    customer: strawberry.ID = about("Who is supplied.")
    voltage: Voltage = about("The level that the point is connected at.")
    metering: Metering = about("The type of its meter.")
    rate: str = about("The rate's code.")
    breaker: Breaker | None = about("Null on VN, and where the rate needs none.")
    mrk_kw: Decimal | None = about("On NN it is computed from the amperes, and shown to at most four places.")
    agreed_mrk_kw: int | None = about("The MRK, if it was agreed in kW.")
    rk: Rk | None = about("Null unless one is agreed.")
    rk_kw: Decimal | None = about("The agreed RK in kW, also where it is in amperes.")
    rk_term_ends: date | None = about("The last day of the RK's current term, which then renews. Null on NN.")
    rate_bound_until: date | None = about("The last day before the rate can next change. Null if no wait is running.")
    size_bound_until: date | None = about("The last day before an NN point can lower its RK or breaker, or null.")
    free_restoration: FreeRestoration | None = about("Set for some years after the MRK was lowered.")
    in_trial: bool = about("Whether the day is one of trial operation.")
    waivers: list[WaiverKind] = about("The waivers that cover the day.")
    installed_watts: int | None = about("Of an unmetered load.")
    occasional: bool = about("An unmetered load that runs only now and then.")
    seasonal: bool = about("A seasonal point can agree a lower RK.")
    vulnerable: bool = about("A vulnerable NN customer is spared some charges.")
    transformer: Transformer | None = about("Set when the meter is on a transformer's low side.")
    reserved_transformer: bool = about("An outlet of the operator's station that is kept on the VN rate.")
    generator: Generator | None = about("The point's own plant.")
    downstream_generator: Generator | None = about("A third party's plant in a network behind this point.")
    feeder_of: strawberry.ID | None = about("The standard point whose additional feeder this is.")
    onward_supply: bool = about("A feeder that serves the operator's onward supply.")
    sub_network: bool = about("The point feeds another network.")
    common_parts: bool = about("A block's common parts, declared a household.")
    traction_lead: strawberry.ID | None = about("The point at which its traction group's RK is tested.")
    billing: BillingCycle = about("How often it is invoiced. With metering A or B, monthly.")
    price_list: str | None = about("The list on which it buys its electricity from the operator. Null: elsewhere.")
    levies: list[LevyStatus] = about("The customer's groups and exemptions.")

    @computed("The decision in force for the rate. Null if none on record covers the day.")
    def decision(self) -> Decision | None:
        decision = self.state.decision
        return decision_in(self.view, decision.network, decision.number) if decision else None

    @computed("The events that set these terms.")
    def sources(self) -> list[Event]:
        terms = self.state.terms
        of_levies = (status.provenance.sources for status in terms.levies.values())
        return events_at(self.view, terms.provenance(*terms.set_by).sources.union(*of_levies))


@open_to(READERS, "Days under the same terms.")
class TermsSpell:
    from_: date = first_day("The first day.")
    to: date = about("The last day.")
    terms: Terms = about("As they were on the first day.")


def terms_of(view: View, state: TariffState) -> Terms:
    terms, details, mrk, restoration = state.terms, state.terms.details, state.mrk_kw, state.free_restoration
    return Terms(
        view=view,
        state=state,
        customer=strawberry.ID(terms.customer),
        voltage=terms.voltage,
        metering=details.metering,
        rate=terms.rate,
        breaker=Breaker(**asdict(terms.breaker)) if terms.breaker else None,
        mrk_kw=shown(mrk, KW_PLACES) if mrk is not None else None,
        agreed_mrk_kw=terms.agreed_mrk_kw,
        rk=Rk(**asdict(terms.rk)) if terms.rk else None,
        rk_kw=shown(state.rk_kw, KW_PLACES) if state.rk_kw else None,
        rk_term_ends=state.rk_term_ends,
        rate_bound_until=state.rate_bound_until,
        size_bound_until=state.size_bound_until,
        free_restoration=(
            FreeRestoration(mrk_kw=shown(restoration.kw, KW_PLACES), until=restoration.until) if restoration else None
        ),
        in_trial=state.in_trial,
        waivers=state.waivers,
        installed_watts=details.installed_watts,
        occasional=details.occasional,
        seasonal=details.seasonal,
        vulnerable=details.vulnerable,
        transformer=Transformer(**asdict(details.transformer)) if details.transformer else None,
        reserved_transformer=details.reserved_transformer,
        generator=Generator(**asdict(details.generator)) if details.generator else None,
        downstream_generator=Generator(**asdict(plant)) if (plant := details.downstream_generator) else None,
        feeder_of=strawberry.ID(details.feeder_of) if details.feeder_of else None,
        onward_supply=details.onward_supply,
        sub_network=details.sub_network,
        common_parts=details.common_parts,
        traction_lead=strawberry.ID(details.traction_lead) if details.traction_lead else None,
        billing=terms.billing,
        price_list=terms.price_list,
        levies=[
            LevyStatus(code=code, group=status.group, exempt=status.exempt)
            for code, status in sorted(terms.levies.items())
            if status.group or status.exempt
        ],
    )
