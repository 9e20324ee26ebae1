"""What may be recorded about a network."""

from collections.abc import Collection
from datetime import date
from typing import assert_never

from domain.kernel.energy import check_bands
from domain.kernel.errors import Conflict, InvalidInput, NeedsReason, did_you_mean
from domain.kernel.events import Event, Fact, repeated
from domain.kernel.messages import listed
from domain.kernel.period import Period
from domain.networks.amendments import outdated
from domain.networks.events import (
    AnyNetworkFact,
    DecisionRecorded,
    LevyRecorded,
    NetworkHoursRecorded,
    PriceFact,
    PriceListRecorded,
    differ_in_case,
)
from domain.networks.network import Network
from domain.networks.repository import NetworkRepository
from domain.networks.tariff import Tariff


def admit_network_fact(fact: AnyNetworkFact, reason: str | None, repo: NetworkRepository) -> Event[Fact] | None:
    match fact:
        case DecisionRecorded():
            return _decision(fact, reason, repo)
        case LevyRecorded():
            return _levy(fact, repo.require_network(fact.network))
        case PriceListRecorded():
            network = repo.require_network(fact.network)
            check_bands(fact.eur_per_mwh, "eurPerMwh")
            _check_days(fact)
            _refuse_other_case(fact.code, network.price_lists, "code")
            return repeated(network.list_prices.get((fact.code, fact.day)), fact)
        case NetworkHoursRecorded():
            offered_tariff(repo.require_network(fact.network), fact.rate, fact.day)
            return None
        case _:
            assert_never(fact)


def offered_tariff(network: Network, rate: str, day: date) -> Tariff:
    """The tariff of a rate that is being chosen."""
    tariff = network.nearest_tariff(rate, day)
    if tariff is None:
        hint = did_you_mean(rate.upper(), network.rate_codes)
        raise InvalidInput(
            "Network {network} has no rate {rate}. Its rates are {rate_codes}.{hint}",
            network.id,
            rate,
            listed(network.rate_codes),
            hint,
        )
    if (governing := network.governing(rate, day)) and governing.position != tariff.position:
        raise InvalidInput(
            "Decision {number}, in force on {day}, has no rate {rate}.", governing.fact.decision.number, day, rate
        )
    return tariff


def _levy(fact: LevyRecorded, network: Network) -> Event[Fact] | None:
    _check_days(fact)
    alike = [event.fact.code for event in network.levy_prices.values() if fact.clashes_with(event.fact)]
    if alike and fact.code not in network.levies:
        raise Conflict(
            "Network {network} has the levy {code} already. Use that code, or both would be billed.",
            network.id,
            alike[0],
            field="code",
        )
    if fact.group:
        _refuse_other_case(fact.group, {group for code, group, _ in network.levy_prices if code == fact.code}, "group")
    return repeated(network.levy_prices.get((fact.code, fact.group or "", fact.day)), fact)


def _refuse_other_case(code: str, known: Collection[str], field: str) -> None:
    if code not in known and (alike := [each for each in known if differ_in_case(code, each)]):
        raise Conflict(
            "{known} is on record. Write it that way, or its old price would stay in force.", alike[0], field=field
        )


def _check_days(fact: PriceFact) -> None:
    if fact.last_day:
        Period(fact.day, fact.last_day)


def _decision(fact: DecisionRecorded, reason: str | None, repo: NetworkRepository) -> Event[Fact] | None:
    number, network = fact.decision.number, fact.decision.network
    if (earlier := repo.decision(number)) is None:
        return None
    if (other := earlier.fact.decision.network) != network:
        raise Conflict(
            "Decision {number} is on record for network {network}. Retract event {position} first.",
            number,
            other,
            earlier.position,
        )
    if earlier.fact != fact and reason is None:
        raise NeedsReason("Other content of decision {number} is on record as event {at}.", number, earlier.position)
    # With a reason, recording it again says that it was checked against a base that has been corrected since.
    is_rechecked = reason is not None and any(
        each.amendment.position == earlier.position for each in outdated(repo.network(network))
    )
    return None if is_rechecked else repeated(earlier, fact)
