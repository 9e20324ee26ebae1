"""Every type of event in a contract's stream."""

from domain.contracts.assignments import LevyAssigned, PriceListAssigned
from domain.contracts.changes import (
    BreakerSwapped,
    CustomerChanged,
    DetailsChanged,
    MrkChanged,
    PointConnected,
    PointDisconnected,
    RateChanged,
    RkChanged,
)
from domain.contracts.regimes import (
    CapacitorChecked,
    CompensatorStopped,
    ElectricHeatingGranted,
    ParallelUseRecorded,
    PointHoursRecorded,
    PowerFactorSet,
    TrialGranted,
    WaiverGranted,
)

AnyTermsChange = (
    CustomerChanged
    | DetailsChanged
    | RkChanged
    | MrkChanged
    | BreakerSwapped
    | RateChanged
    | PriceListAssigned
    | LevyAssigned
)
AnyRegime = (
    TrialGranted | WaiverGranted | PowerFactorSet | ParallelUseRecorded | ElectricHeatingGranted | CompensatorStopped
)
AnyContractFact = (
    PointConnected | PointDisconnected | AnyTermsChange | AnyRegime | CapacitorChecked | PointHoursRecorded
)
