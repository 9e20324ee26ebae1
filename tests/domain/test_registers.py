import pytest

from tests.support import CMC_NN, POLUS, refused


@pytest.fixture
def meter(clerk):
    clerk.connect(POLUS, since="2019-01-01")
    clerk.change("installMeter", "2019-01-01", serial="M1", dials={"total": 90000}, digits=5)
    return clerk


def read(clerk, day, total, **more):
    return clerk.do("recordReading", point="P", on=day, dials={"total": total}, **more)


def kwh(clerk, period):
    return [(line["quantity"], line["estimated"]) for line in clerk.lines(period, "LOSSES")]


@pytest.mark.parametrize(("late", "rolled", "first_half"), [(99000, False, "9000"), (500, True, "10500")])
def test_a_late_reading_on_either_side_of_a_roll_over_counts_it_once(meter, late, rolled, first_half):
    read(meter, "2019-12-31", 2000, rolledOver=True)
    read(meter, "2019-06-30", late, rolledOver=rolled)
    assert kwh(meter, "2019-01..2019-06") == [(first_half, False)]
    assert kwh(meter, "2019") == [("12000", False)]


@pytest.mark.parametrize(
    ("day", "dials", "rolled", "saying"),
    [
        ("2019-06-30", {"total": 95001}, False, "95000 at the end of 2019-12-31 is lower than 95001"),
        ("2020-06-30", {"total": 96000}, True, "has not rolled over"),
        ("2020-06-30", {"total": 100000}, False, "does not fit its 5 digits"),
        ("2020-06-30", {"vt": 1, "nt": 2}, False, "it has the dials total"),
        ("2018-12-31", {"total": 1}, False, "no supply"),
    ],
)
def test_a_reading_that_cannot_be(meter, day, dials, rolled, saying):
    read(meter, "2019-12-31", 95000)
    with refused("INVALID_INPUT", saying):
        meter.do("recordReading", point="P", on=day, dials=dials, rolledOver=rolled)


def test_a_reading_needs_a_meter_and_a_roll_over_its_digits(clerk):
    clerk.connect(POLUS)
    with refused("INVALID_INPUT", "installMeter"):
        read(clerk, "2020-06-30", 5)
    with refused("INVALID_INPUT", "no meter before"):
        clerk.change("installMeter", "2020-01-01", serial="M", dials={"total": 9}, removedDials={"total": 1})
    clerk.change("installMeter", "2020-01-01", serial="M", dials={"total": 9})
    with refused("INVALID_INPUT", "number of digits"):
        read(clerk, "2020-06-30", 5, rolledOver=True)


def test_a_correction_needs_a_reason_and_a_repeat_changes_nothing(meter):
    first = read(meter, "2019-12-31", 95000)
    assert read(meter, "2019-12-31", "95000.0") == first
    with refused("CONFLICT", "give a reason"):
        read(meter, "2019-12-31", 94000)
    read(meter, "2019-12-31", 94000, reason="Misread")
    assert kwh(meter, "2019") == [("4000", False)]


def test_an_exchange_with_no_last_dials_leaves_a_gap_until_they_are_read(meter):
    meter.change("installMeter", "2019-07-01", serial="M2", dials={"total": 0}, multiplier=10)
    read(meter, "2019-12-31", 30)
    with refused("DATA_MISSING", "2019-01-01 to 2019-06-30"):
        meter.bill("2019")
    read(meter, "2019-06-30", 90100)
    assert kwh(meter, "2019") == [("400", False)]


def test_one_dial_of_two_rolls_over(clerk):
    clerk.connect(CMC_NN, rate="C4")
    clerk.change("installMeter", "2020-01-01", serial="M", dials={"vt": 9990, "nt": 100}, digits=4)
    clerk.do("recordReading", point="P", on="2020-12-31", dials={"vt": 10, "nt": 300}, rolledOver=True)
    assert [line["quantity"] for line in clerk.lines("2020", "DISTRIBUTION")] == ["20", "200"]


def test_an_estimated_reading_stands_and_the_next_reading_makes_up_the_difference(meter):
    read(meter, "2019-12-31", 93650)
    meter.do("estimateReading", point="P", on="2020-12-31")
    assert kwh(meter, "2020") == [("3660", True)]  # 3650 × 366/365
    read(meter, "2021-12-31", 99000)
    assert kwh(meter, "2020") + kwh(meter, "2021") == [("3660", True), ("1690", True)]
    read(meter, "2020-12-31", 96000)
    assert kwh(meter, "2020") == [("2350", False)]


def test_an_estimate_that_a_reading_proves_too_high_stops_counting(meter):
    read(meter, "2019-12-31", 93650)
    meter.do("estimateReading", point="P", on="2020-12-31")
    read(meter, "2021-12-31", 94381)
    assert kwh(meter, "2020") == [("366", True)]  # 731 kWh over 731 days


def test_totals_are_estimated_from_the_year_before_or_a_named_period(clerk):
    clerk.connect(POLUS)
    clerk.use("2020-01..2020-06", 1820)
    with refused("DATA_MISSING", "comparable period"):
        clerk.over("estimateUsage", "2020-07")
    clerk.over("estimateUsage", "2020-07", like={"from": "2020-01-01", "to": "2020-06-30"})
    clerk.over("estimateUsage", "2021-01")
    assert kwh(clerk, "2020-07") == kwh(clerk, "2021-01") == [("310", True)]
    clerk.use("2020-07..2020-12", 1840)
    assert kwh(clerk, "2020") == [("3660", False)]


def test_readings_and_totals_for_the_same_days_and_across_them(meter):
    read(meter, "2019-12-31", 95000)
    with refused("CONFLICT", "cuts across"):
        meter.use("2019-06", 10)
    with refused("CONFLICT", "5001 against 5000 kWh"):
        meter.use("2019", 5001)
    meter.use("2019", 5001, reason="Agreed")
    assert kwh(meter, "2019") == [("5001", False)]
    assert len(meter.findings("DATA_DISAGREES", "2020-01-01")) == 1
