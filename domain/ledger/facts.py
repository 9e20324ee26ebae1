"""Every type of event. Only one that is in its concept's union can be recorded."""

from typing import get_args

from domain.contracts.events import AnyContractFact
from domain.invoicing.events import AnyInvoicingFact
from domain.kernel.events import Fact, Retracted
from domain.metering.events import AnyMeterFact
from domain.networks.events import AnyNetworkFact
from domain.parties.events import AnyPartyFact

AnyFact = AnyNetworkFact | AnyContractFact | AnyMeterFact | AnyInvoicingFact | AnyPartyFact | Retracted

FACTS: dict[str, type[Fact]] = {kind.TOPIC: kind for kind in get_args(AnyFact)}
