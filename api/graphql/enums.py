"""The domain's enumerations, described for the schema."""

from enum import Enum
from typing import Annotated

import strawberry

from domain.charges.line import ChargeKind
from domain.contracts.connection import BillingCycle, GeneratorKind, Metering
from domain.contracts.regimes import WaiverKind
from domain.disputes.dispute import DisputeState
from domain.invoicing.events import InvoiceKind
from domain.kernel.grid import CoreSheets, RkType, Voltage
from domain.kernel.messages import Locale
from domain.networks.low_tariff import Weekday
from domain.requests.request import RequestState
from infra.locale.catalogue import LOCALES
from infra.store.directory import MatchKind
from projections.advice.options import OptionKind
from projections.billing.load import Step
from projections.findings.finding import FindingKind


class Language(Enum):
    EN = "EN"
    SK = "SK"

    @property
    def locale(self) -> Locale:
        return LOCALES[self.value.lower()]


_DESCRIBED: dict[type[Enum], str] = {
    MatchKind: "What a search found.",
    Voltage: "VN is medium voltage (1 to 52 kV), NN is low voltage.",
    Metering: "A and B: a quarter-hour meter, billed monthly. C: a register meter. NONE: unmetered.",
    BillingCycle: "How often a point is invoiced: by the calendar's months, quarters or years.",
    RkType: "The length of an RK's term on VN.",
    CoreSheets: "A transformer's core: OLD is unoriented sheets, NEW is oriented ones.",
    GeneratorKind: (
        "HYDRO up to a size, and a plant that only gives ancillary services, pay no generation charge."
        " Under decree 154/2024, nor do PUMPED_STORAGE and TRACTION."
    ),
    WaiverKind: (
        "EXCEEDANCE of RK and MRK; REACTIVE for the reactive charges; REACTIVE_SUPPLY for that charge alone;"
        " FORCE_MAJEURE for a traction point's MRK exceedance."
    ),
    Weekday: "A day of the week.",
    Step: "How finely a profile is given.",
    ChargeKind: "What a bill line charges for.",
    InvoiceKind: "An invoice, a note that lowers or raises one, or the tax document of an advance.",
    OptionKind: "Another rate, the best constant RK of a type, or the cheapest RK month by month.",
    Language: "A language of a bill's words.",
    RequestState: "Only a pending one can be decided or withdrawn. RETRACTED: approved, and its fact taken back since.",
    DisputeState: "A dispute is closed as upheld or as rejected, for good.",
    FindingKind: "What a finding is about.",
}

for _enum, _description in _DESCRIBED.items():
    strawberry.enum(_enum, description=_description)

InLanguage = Annotated[Language, strawberry.argument(description="Text that a clerk wrote stays as it is.")]
