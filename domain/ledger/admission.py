"""The one check that every fact passes before it is recorded."""

from datetime import date
from typing import assert_never

from domain.contracts.admission import admit_contract_fact
from domain.contracts.events import AnyContractFact
from domain.disputes.dispute import admit_dispute_fact
from domain.disputes.events import AnyDisputeFact
from domain.imports.events import AnyImportFact, on_record
from domain.invoicing.admission import admit_invoicing_fact
from domain.invoicing.events import AnyInvoicingFact, Document
from domain.kernel.events import Event, Fact, Retracted
from domain.kernel.streams import require_declared
from domain.kernel.values import check_text, check_values
from domain.ledger.facts import AnyFact
from domain.ledger.repository import Repository
from domain.ledger.retraction import admit_retraction
from domain.metering.admission import admit_meter_data
from domain.metering.events import AnyMeterFact
from domain.networks.admission import admit_network_fact
from domain.networks.events import AnyNetworkFact
from domain.parties.admission import admit_party_fact
from domain.parties.events import AnyPartyFact
from domain.requests.events import AnyRequestFact
from domain.requests.request import admit_request_fact


def admit(fact: AnyFact, reason: str | None, repo: Repository, today: date) -> Event[Fact] | None:
    """Raise if the fact may not be recorded. If it is on record already, return that event."""
    require_declared(fact)
    check_text(reason, "reason")
    # A document is drafted by the ledger itself, and its amounts may be negative.
    if not isinstance(fact, Document):
        check_values(fact)
    if isinstance(fact, AnyMeterFact):
        return admit_meter_data(fact, reason, repo, today)
    if isinstance(fact, AnyInvoicingFact):
        return admit_invoicing_fact(fact, reason, repo, today)
    if isinstance(fact, AnyNetworkFact):
        return admit_network_fact(fact, reason, repo)
    if isinstance(fact, AnyPartyFact):
        return admit_party_fact(fact, repo)
    if isinstance(fact, AnyImportFact):
        repo.require_network(fact.network)
        return on_record(fact, repo.stream(fact.stream))
    if isinstance(fact, AnyContractFact):
        admit_contract_fact(fact, repo)
    elif isinstance(fact, AnyRequestFact):
        admit_request_fact(fact, repo)
    elif isinstance(fact, AnyDisputeFact):
        admit_dispute_fact(fact, repo)
    elif isinstance(fact, Retracted):
        admit_retraction(fact, repo)
    else:
        assert_never(fact)
    return None
