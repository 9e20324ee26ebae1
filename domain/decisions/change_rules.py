"""Rule shapes for changes to a contract. A rule that is left out restricts nothing."""

from typing import Literal

from domain.decisions.notation import Count, Day, DayOfMonth, Months, Number, Text
from domain.decisions.section import Rule, Section


class Season(Rule):
    """A seasonal point draws at least this percentage of a calendar year's kWh in at most so many months."""

    months: Months
    percent: Number


class RkLimits(Rule):
    """The range of an agreed RK. Without this table none can be agreed."""

    min_percent: Number
    """Of MRK."""
    seasonal_min_percent: Number | None = None
    """For a seasonal VN point."""
    seasonal_on_nn: Rule | None = None
    """An NN point can be seasonal too."""
    season: Season | None = None
    nn_clause: Text | None = None
    """The clause for NN, if it is another."""
    nn_in_amps: bool = False
    """An NN point may agree its RK in amperes."""
    required_on_vn: bool = False
    """Unless the point only exports."""
    follows_mrk: Rule
    """An RK outside the range of a new MRK moves to its nearer end."""


class Wait(Rule):
    """When a change may be made."""

    when: Literal["any-month", "term-end", "after-months"]
    months: Months | None = None
    """For `after-months`, and the length of a rate's term."""


class RkDeadline(Rule):
    day: Literal["last-working-day", "last-day"]
    """Of the month before."""


class YearlyCount(Rule):
    times: Count
    seasonal_times: Count | None = None


class BreakerDay(Rule):
    """A breaker changes on the 1st."""

    any_day_on_type_c: bool = False


class BreakerReport(Rule):
    """A smaller breaker needs an inspection report."""

    on: Literal["type-c", "any"]


class RateWait(Wait):
    notice_days: Count | None = None
    early_request_day: DayOfMonth | None = None
    """The day of the month before by which a household asks to move early."""


class MrkRestore(Rule):
    """A lowered MRK can be had back with no connection fee."""

    years: Months
    connected_after: Day | None = None


class Changes(Section):
    """The rules for changing a contract."""

    rk_day: Rule | None = None
    """RK changes on the 1st."""
    mrk_day: Rule | None = None
    """MRK changes on the 1st."""
    breaker_day: BreakerDay | None = None
    rk_deadline: RkDeadline | None = None
    vn_lower: Wait | None = None
    vn_higher: Wait | None = None
    vn_12_to_shorter: Wait | None = None
    vn_3_to_1: Wait | None = None
    vn_3_to_12: Wait | None = None
    vn_1_to_longer: Wait | None = None
    vn_to_12_a_year: YearlyCount | None = None
    nn_lower: Wait | None = None
    """A lower RK or a smaller breaker, counted from the last change of either."""
    breaker_report: BreakerReport | None = None
    rate: RateWait | None = None
    """A rate also changes only on the 1st."""
    mrk_restore: MrkRestore | None = None
