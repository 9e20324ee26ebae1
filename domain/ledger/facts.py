"""Every type of event. Only one that is in its concept's union can be recorded."""

from typing import get_args

from domain.contracts.events import AnyContractFact
from domain.disputes.events import AnyDisputeFact
from domain.imports.events import AnyImportFact
from domain.invoicing.events import AnyInvoicingFact
from domain.kernel.events import Fact, Retracted
from domain.metering.events import AnyMeterFact
from domain.networks.events import AnyNetworkFact
from domain.parties.correspondence import Correspondence
from domain.parties.events import AnyPartyFact, CustomerRecorded
from domain.requests.events import AnyRequestFact

AnyFact = (
    AnyNetworkFact
    | AnyContractFact
    | AnyMeterFact
    | AnyInvoicingFact
    | AnyPartyFact
    | AnyRequestFact
    | AnyDisputeFact
    | AnyImportFact
    | Retracted
)
Sealing = CustomerRecorded | Correspondence
"""Those whose `seal` stands for something that is kept beside the log."""

FACTS: dict[str, type[Fact]] = {kind.TOPIC: kind for kind in get_args(AnyFact)}
