"""What a connection must state, and the limits that a decision sets on it."""

from datetime import date

from domain.contracts.connection import Metering
from domain.contracts.rules.objection import Objection, Objections, Severity
from domain.contracts.terms import Terms
from domain.kernel.errors import InvalidInput, did_you_mean, listed
from domain.kernel.grid import Voltage
from domain.ledger.repository import Repository
from domain.networks.network import Network
from domain.networks.tariff import Tariff


def offered_tariff(network: Network, rate: str, day: date) -> Tariff:
    """The tariff of a rate that is being chosen."""
    tariff = network.nearest_tariff(rate, day)
    if tariff is None:
        hint = did_you_mean(rate.upper(), network.rate_codes)
        raise InvalidInput(
            f"Network {network.id} has no rate {rate}. Its rates are {listed(network.rate_codes)}.{hint}"
        )
    if (governing := network.governing(rate, day)) and governing.position != tariff.position:
        raise InvalidInput(f"Decision {governing.fact.decision.number}, in force on {day}, has no rate {rate}.")
    return tariff


def check_fit(terms: Terms, tariff: Tariff) -> None:
    """Refuse terms that contradict each other or could never be billed."""
    rate, details, on_vn = tariff.rate, terms.details, terms.voltage is Voltage.VN
    unmetered, has_plant = details.metering is Metering.NONE, details.generator or details.downstream_generator
    if rate.voltage is not terms.voltage:
        raise InvalidInput(
            f"Rate {tariff.code} is for {rate.voltage.value}, and the point is on {terms.voltage.value}."
        )
    for is_wrong, message in (
        (unmetered and rate.kind != "unmetered", f"Rate {tariff.code} needs a meter, and metering is NONE"),
        (
            not unmetered and rate.kind == "unmetered",
            f"Rate {tariff.code} is for unmetered loads: metering must be NONE",
        ),
        (on_vn and terms.breaker, "A VN point has no main breaker. Give mrkKw instead"),
        (terms.breaker and terms.breaker.phases not in (1, 3), "breaker.phases must be 1 or 3"),
        (
            on_vn and rate.kind == "business" and not (terms.agreed_mrk_kw or has_plant),
            "A VN point needs mrkKw, unless it only exports",
        ),
        (
            rate.needs_breaker and not (terms.breaker or terms.agreed_mrk_kw),
            f"Rate {tariff.code} is priced by the breaker. Give one, a substitute for it, or mrkKw",
        ),
        (
            rate.per_10_watts and not (details.occasional or details.installed_watts),
            f"Rate {tariff.code} needs installedWatts, unless the load is occasional",
        ),
        (unmetered and has_plant, "An unmetered point cannot have a generator"),
        (not on_vn and details.transformer, "Only a VN point can be metered behind a transformer"),
        (not on_vn and details.reserved_transformer, "Only a VN point can have a reserved transformer"),
        (not on_vn and details.feeder_of, "Only a VN point can be an additional feeder"),
        (
            details.traction_lead and not (on_vn and terms.is_monthly),
            "Only a VN point with metering A or B can be linked",
        ),
        (details.onward_supply and not details.feeder_of, "onwardSupply is for a feeder. Give feederOf too"),
    ):
        if is_wrong:
            raise InvalidInput(f"{message}.")


def check_linked_points(terms: Terms, day: date, repo: Repository) -> None:
    _check_standard_point(terms, repo)
    if (lead := terms.details.traction_lead) not in (None, terms.point) and lead:
        other = repo.require_contract(lead).terms_on(day)
        if not other or (other.network, other.customer, other.details.traction_lead) != (
            terms.network,
            terms.customer,
            lead,
        ):
            raise InvalidInput(
                f"On {day}, point {lead} must have the same customer and network, and be its own tractionLead."
            )


def _check_standard_point(terms: Terms, repo: Repository) -> None:
    if (point := terms.details.feeder_of) is None:
        return
    if point == terms.point:
        raise InvalidInput(f"Point {point} cannot be its own additional feeder.")
    standard = repo.require_contract(point)
    if standard.network.id != terms.network:
        raise InvalidInput(f"Point {point} is in network {standard.network.id}, so this cannot be its feeder.")
    if not any(spell.terms.voltage is Voltage.VN for spell in standard.spells):
        raise InvalidInput(f"Point {point} is not on VN, so it cannot have an additional feeder.")


def detail_limits(terms: Terms, tariff: Tariff) -> Objections:
    part, rate, details = tariff.part, tariff.rate, terms.details
    for stated, rule, what in (
        (details.transformer, part.transformer, "metering behind a transformer"),
        (details.reserved_transformer, part.reserved_transformer, "a reserved transformer"),
        (details.feeder_of, part.feeder, "an additional feeder"),
        (details.traction_lead, part.traction, "a traction group"),
        (details.onward_supply, part.feeder and part.feeder.onward_supply, "a feeder that serves onward supply"),
        (details.common_parts, part.common_parts or rate.kind == "household", "declaring common parts a household"),
    ):
        if stated and not rule:
            yield Objection(Severity.LIMIT, f"The decision does not provide for {what}", rate.clause)
    if details.transformer and part.transformer and details.transformer.loss_percent > part.transformer.max_percent:
        most, asked = part.transformer.max_percent, details.transformer.loss_percent
        yield Objection(
            Severity.LIMIT, f"A transformer's losses are at most {most:f} %, not {asked:f}", part.transformer.clause
        )
    limit, watts = rate.load_limit, details.installed_watts or 0
    if limit and watts > limit.watts and not (limit.steady_only and details.occasional):
        yield Objection(Severity.LIMIT, f"An unmetered load is at most {limit.watts} W, not {watts}", limit.clause)
    needs_rk = part.rk and part.rk.required_on_vn and terms.voltage is Voltage.VN and rate.kind == "business"
    if part.rk and needs_rk and terms.rk is None and not (details.generator or details.downstream_generator):
        yield Objection(
            Severity.LIMIT, f"Rate {tariff.code} needs an RK, unless the point only exports", part.rk.clause
        )
