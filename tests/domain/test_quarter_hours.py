import pytest

from tests.support import CMC_VN, HYDRO_VN, refused, rk

DAY, START = "2020-01-01", "2020-01-01T00:00:00+01:00"


def load_with(**peaks):
    """A day at 100 kW, but for the hours named."""
    return [peaks.get(f"h{slot // 4}", 100) for slot in range(96)]


def exceedances(clerk, point="P"):
    return {kind: amount for kind, amount in clerk.charges(DAY, point).items() if "EXCEEDANCE" in kind}


def test_with_electric_heating_rk_is_tested_in_vt_and_mrk_all_day(clerk):
    clerk.connect(CMC_VN)
    clerk.do("grantElectricHeating", point="P", year=2020, requestedOn="2019-12-15")
    clerk.do("recordLowTariffHours", **{"point": "P", "from": DAY, "windows": [{"from": "12:00", "to": "08:00"}]})
    clerk.load(START, load_with(h3=1001, h9=410))
    # 10 kW × 5 × 5.6504, and 1 kW × 15 × 7.9106
    assert exceedances(clerk) == {"RK_EXCEEDANCE": "282.52", "MRK_EXCEEDANCE": "118.66"}
    clerk.use("2020-02", 1, peakKw=1)
    with refused("DATA_MISSING", "electric heating needs quarter-hours"):
        clerk.bill("2020-02")


def test_electric_heating_is_cmcs_and_is_asked_for_by_15_december(clerk):
    clerk.connect(CMC_VN)
    clerk.connect(HYDRO_VN, "H")
    with refused("AGAINST_DECISION", clause="2.1.8", earliest="2022-01-01"):
        clerk.do("grantElectricHeating", point="P", year=2021, requestedOn="2020-12-16")
    with refused("AGAINST_DECISION", "does not provide"):
        clerk.do("grantElectricHeating", point="H", year=2022)


@pytest.fixture
def group(clerk):
    clerk.connect(CMC_VN, tractionLead="P")
    clerk.connect(CMC_VN, "Q", rk=rk(300, 1), tractionLead="P")
    return clerk


def test_a_traction_group_is_tested_on_its_highest_simultaneous_sum(group):
    group.load(START, load_with(h7=590, h17=360))
    with refused("DATA_MISSING", "Point Q"):
        group.bill(DAY)
    group.load(START, load_with(h12=500, h17=350), "Q")
    assert exceedances(group) == {"RK_EXCEEDANCE": "282.52"}  # (360 + 350 − 700) × 5 × 5.6504
    assert exceedances(group, "Q") == {}
    assert any("on the bill of point P" in note for note in group.bill(DAY, "Q")["notes"])


@pytest.mark.parametrize(("peak", "charges"), [(1100, {"MRK_EXCEEDANCE": "11865.90"}), (1101, {})])
def test_force_majeure_waives_an_mrk_exceedance_of_over_a_tenth(group, peak, charges):
    group.load(START, load_with(h5=peak), "Q")
    # 1 and 2 February 2020 were a weekend.
    with refused("AGAINST_DECISION", "by 2020-02-04", earliest=None):
        group.over("grantWaiver", "2020-01", "Q", kind="FORCE_MAJEURE", reason="Storm", requestedOn="2020-02-05")
    group.over("grantWaiver", "2020-01", "Q", kind="FORCE_MAJEURE", reason="Storm", requestedOn="2020-02-04")
    assert exceedances(group, "Q") == charges


def test_a_group_is_one_customers(group):
    with refused("INVALID_INPUT", "same customer"):
        group.connect(CMC_VN, "R", customer="another", tractionLead="P")


def test_a_stopped_compensators_kvar_come_off_each_quarter_hour_down_to_nothing(clerk):
    clerk.connect(HYDRO_VN)
    clerk.load("2021-03-01T00:00:00+01:00", [100] * 96, inductiveKvar=[90] * 48 + [10] * 48)
    assert clerk.lines("2021-03-01", "POWER_FACTOR")[0]["quantity"] == "19.15"  # 1200 / 2400
    stop = {"start": "2021-03-01T06:00:00+01:00", "end": "2021-03-01T18:00:00+01:00", "kvar": 40}
    clerk.do("recordCompensatorStop", point="P", **stop)
    [line] = clerk.lines("2021-03-01", "POWER_FACTOR")
    assert line["quantity"] == "3.01"  # (1200 − 6 h × 40 − 6 h × 10) / 2400 = 0.375
    assert "A.V.e" in line["clause"]
