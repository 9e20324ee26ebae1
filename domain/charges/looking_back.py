"""What each kind of charge reads beyond the days that it bills. Every shortcut of re-billing rests on this."""

from collections.abc import Callable
from datetime import date
from typing import assert_never

from domain.charges.line import ChargeKind
from domain.contracts.contract import Contract
from domain.contracts.regimes import TrialGranted
from domain.kernel.period import DAY, month_of

LookBack = Callable[[Contract, date], date]
"""From a bill's first day to the first day whose data a charge can read for it."""


def first_day_read(contract: Contract, first_billed: date) -> date:
    """The earliest day whose meter data any charge can read for a bill that begins on this day."""
    return min(look_back(contract, first_billed) for look_back in _LOOK_BACKS)


def reads_other_points(contract: Contract) -> bool:
    """Whether the point is ever a feeder, in a traction group or a producer. Their charges read other points."""
    details = (spell.terms.details for spell in contract.spells)
    return any(each.feeder_of or each.traction_lead or each.generator for each in details)


def _own_month(_: Contract, day: date) -> date:
    return month_of(day).first


def _before_the_trial(contract: Contract, day: date) -> date:
    """The first day of the month before the trial that this day is in, or else of its own month."""
    month = month_of(day)
    while contract.regimes(TrialGranted, month):
        month = month_of(month.first - DAY)
    return month.first


def _look_back_of(kind: ChargeKind) -> LookBack:
    match kind:
        # The other two are worked out from the capacity charge.
        case ChargeKind.CAPACITY | ChargeKind.GENERATION_CAPACITY | ChargeKind.POWER_FACTOR:
            return _before_the_trial
        case (
            ChargeKind.FIXED
            | ChargeKind.DISTRIBUTION
            | ChargeKind.LOSSES
            | ChargeKind.RK_EXCEEDANCE
            | ChargeKind.MRK_EXCEEDANCE
            | ChargeKind.REACTIVE_SUPPLY
            | ChargeKind.TRANSFORMER_RESERVATION
            | ChargeKind.SYSTEM_SERVICES
            | ChargeKind.SYSTEM_OPERATION
            | ChargeKind.LEVY
            | ChargeKind.ELECTRICITY
            | ChargeKind.ELECTRICITY_FEE
        ):
            return _own_month
        case _:
            assert_never(kind)


_LOOK_BACKS = set(map(_look_back_of, ChargeKind))
