"""What a connection must state, and the limits that a decision sets on it."""

from datetime import date

from domain.contracts.connection import Metering
from domain.contracts.repository import ContractRepository
from domain.contracts.rules.objection import Objection, Objections, Severity
from domain.contracts.terms import Terms
from domain.kernel.errors import InvalidInput
from domain.kernel.grid import Voltage
from domain.kernel.messages import Message
from domain.networks.tariff import Tariff


def check_fit(terms: Terms, tariff: Tariff) -> None:
    """Refuse terms that contradict each other or could never be billed."""
    rate, code, details, on_vn = tariff.rate, tariff.code, terms.details, terms.voltage is Voltage.VN
    unmetered, has_plant = details.metering is Metering.NONE, details.generator or details.downstream_generator
    if rate.voltage is not terms.voltage:
        voltages = rate.voltage.value, terms.voltage.value
        raise InvalidInput("Rate {code} is for {voltage}, and the point is on {own}.", code, *voltages, field="rate")
    if unmetered and rate.kind != "unmetered":
        raise InvalidInput("Rate {code} needs a meter, and metering is NONE.", code, field="metering")
    if not unmetered and rate.kind == "unmetered":
        raise InvalidInput("Rate {code} is for unmetered loads: metering must be NONE.", code, field="metering")
    if on_vn and terms.breaker:
        raise InvalidInput("A VN point has no main breaker. Give mrkKw instead.", field="breaker")
    if terms.breaker and terms.breaker.phases not in (1, 3):
        raise InvalidInput("breaker.phases must be 1 or 3.", field="breaker.phases")
    if on_vn and rate.kind == "business" and not (terms.agreed_mrk_kw or has_plant):
        raise InvalidInput("A VN point needs mrkKw, unless it only exports.", field="mrkKw")
    if rate.needs_breaker and not (terms.breaker or terms.agreed_mrk_kw):
        raise InvalidInput(
            "Rate {code} is priced by the breaker. Give one, a substitute for it, or mrkKw.", code, field="breaker"
        )
    if rate.per_10_watts and not (details.occasional or details.installed_watts):
        raise InvalidInput(
            "Rate {code} needs installedWatts, unless the load is occasional.", code, field="installedWatts"
        )
    if unmetered and has_plant:
        raise InvalidInput("An unmetered point cannot have a generator.", field="generator")
    if not on_vn and details.transformer:
        raise InvalidInput("Only a VN point can be metered behind a transformer.", field="transformer")
    if not on_vn and details.reserved_transformer:
        raise InvalidInput("Only a VN point can have a reserved transformer.", field="reservedTransformer")
    if not on_vn and details.feeder_of:
        raise InvalidInput("Only a VN point can be an additional feeder.", field="feederOf")
    if details.traction_lead and not (on_vn and terms.is_monthly):
        raise InvalidInput("Only a VN point with metering A or B can be linked.", field="tractionLead")
    if details.onward_supply and not details.feeder_of:
        raise InvalidInput("onwardSupply is for a feeder. Give feederOf too.", field="feederOf")


def check_linked_points(terms: Terms, day: date, repo: ContractRepository) -> None:
    _check_standard_point(terms, repo)
    if (lead := terms.details.traction_lead) not in (None, terms.point) and lead:
        other = repo.require_contract(lead).terms_on(day)
        own = terms.network, terms.customer, lead
        if not other or (other.network, other.customer, other.details.traction_lead) != own:
            raise InvalidInput(
                "On {day}, point {lead} must have the same customer and network, and be its own tractionLead.",
                day,
                lead,
            )


def _check_standard_point(terms: Terms, repo: ContractRepository) -> None:
    if (point := terms.details.feeder_of) is None:
        return
    if point == terms.point:
        raise InvalidInput("Point {point} cannot be its own additional feeder.", point)
    standard = repo.require_contract(point)
    if standard.network.id != terms.network:
        raise InvalidInput(
            "Point {point} is in network {network}, so this cannot be its feeder.", point, standard.network.id
        )
    if not any(spell.terms.voltage is Voltage.VN for spell in standard.spells):
        raise InvalidInput("Point {point} is not on VN, so it cannot have an additional feeder.", point)


def detail_limits(terms: Terms, tariff: Tariff) -> Objections:
    part, rate, details = tariff.part, tariff.rate, terms.details
    for stated, rule, what in (
        (details.transformer, part.transformer, Message("metering behind a transformer")),
        (details.reserved_transformer, part.reserved_transformer, Message("a reserved transformer")),
        (details.feeder_of, part.feeder, Message("an additional feeder")),
        (details.traction_lead, part.traction, Message("a traction group")),
        (
            details.onward_supply,
            part.feeder and part.feeder.onward_supply,
            Message("a feeder that serves onward supply"),
        ),
        (
            details.common_parts,
            part.common_parts or rate.kind == "household",
            Message("declaring common parts a household"),
        ),
    ):
        if stated and not rule:
            yield Objection(Severity.LIMIT, Message("The decision does not provide for {what}", what), rate.clause)
    if details.transformer and part.transformer and details.transformer.loss_percent > part.transformer.max_percent:
        most, asked = part.transformer.max_percent, details.transformer.loss_percent
        yield Objection(
            Severity.LIMIT,
            Message("A transformer's losses are at most {most} %, not {asked}", most, asked),
            part.transformer.clause,
        )
    limit, watts = rate.load_limit, details.installed_watts or 0
    if limit and watts > limit.watts and not (limit.steady_only and details.occasional):
        yield Objection(
            Severity.LIMIT,
            Message("An unmetered load is at most {watts} W, not {other}", limit.watts, watts),
            limit.clause,
        )
    needs_rk = part.rk and part.rk.required_on_vn and terms.voltage is Voltage.VN and rate.kind == "business"
    pays_joint_peak = details.traction_lead and part.traction and part.traction.bills_joint_peak
    is_spared = details.generator or details.downstream_generator or pays_joint_peak
    if part.rk and needs_rk and terms.rk is None and not is_spared:
        yield Objection(
            Severity.LIMIT,
            Message("Rate {code} needs an RK, unless the point only exports", tariff.code),
            part.rk.clause,
        )
