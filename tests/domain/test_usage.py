from datetime import date, timedelta
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from domain.kernel.energy import Energy
from domain.kernel.exact import Fraction
from domain.kernel.period import Period
from domain.metering.usage import Span, Usage
from tests.support import CMC_NN, CMC_VN, POLUS, refused

YEAR = Period(date(2020, 1, 1), date(2020, 12, 31))


@given(st.decimals(0, 10**7, places=5), st.sets(st.integers(1, 365), max_size=8))
def test_the_parts_of_a_span_add_up_and_none_is_negative(kwh, cuts):
    span = Span(YEAR, Energy(total=kwh), frozenset())
    parts = [Usage("P", days, [span]).kwh().value for days in YEAR.cut_at(YEAR.first + timedelta(cut) for cut in cuts)]
    assert sum(parts) == Fraction(kwh)
    assert min(parts) >= 0


def test_the_running_total_is_rounded_to_a_watt_hour():
    span = Span(YEAR, Energy(total=Decimal(1000)), frozenset())
    # 1000 × 60/366 = 163.934…, less 1000 × 31/366 = 84.699…
    assert Usage("P", Period(date(2020, 2, 1), date(2020, 2, 29)), [span]).kwh().value == Fraction(79235, 1000)


def test_an_interpolated_line_says_so_and_shows_the_days(clerk):
    clerk.connect(POLUS)
    clerk.use("2020", 3660)
    [line] = clerk.lines("2020-01", "DISTRIBUTION")
    assert line["estimated"]
    assert line["working"] == "310 kWh (3660 × 31/366 days) × 55.72 €/MWh = 17.27 € (0088/2020/E, 2.2)"


def test_each_gap_is_named(clerk):
    clerk.connect(POLUS)
    clerk.use("2020-02", 100)
    with refused("DATA_MISSING", "2020-01-01 to 2020-01-31, 2020-03-01 to 2020-03-31"):
        clerk.bill("2020-01..2020-03")


def test_a_month_of_several_spans_takes_the_highest_peak(clerk):
    clerk.connect(CMC_VN)
    clerk.use("2020-01-01..2020-01-10", 1000, peakKw=410)
    clerk.use("2020-01-11..2020-01-31", 1000, peakKw=402)
    assert clerk.amounts("2020-01", "RK_EXCEEDANCE") == ["282.52"]  # 10 × 5 × 5.6504
    assert clerk.amounts("2020-01-11..2020-01-31", "RK_EXCEEDANCE") == ["56.50"]
    with refused("DATA_MISSING", "cannot be split"):
        clerk.bill("2020-01-01..2020-01-15")


def test_reactive_data_for_some_days_only_is_not_a_zero_for_the_others(clerk):
    clerk.connect(CMC_VN)
    clerk.use("2020-01-01..2020-01-10", 1000, peakKw=10, inductiveKvarh=900)
    clerk.use("2020-01-11..2020-01-31", 1000, peakKw=10)
    with refused("DATA_MISSING", "no inductive kVArh for 2020-01-11 to 2020-01-31"):
        clerk.bill("2020-01")


def test_a_rate_with_one_price_bills_both_bands_in_one_line(clerk):
    clerk.connect(CMC_NN)
    clerk.use("2020", {"vt": 600, "nt": 400})
    assert clerk.amounts("2020", "DISTRIBUTION") == ["55.72"]
