import pytest

from tests.support import CMC_VN, GEON, HYDRO_VN, ISTROCHEM_VN, breaker, refused


def test_kvarh_with_no_kwh_takes_the_last_row(clerk):
    clerk.connect(HYDRO_VN)
    clerk.use("2021-02", 0, peakKw=0, inductiveKvarh=1)
    assert clerk.amounts("2021-02", "POWER_FACTOR") == ["4914.12"]  # 269.74 % × 400 × 4.5545


@pytest.mark.parametrize(("kvarh", "percent"), [(346, None), (347, "3.01"), (1755, "255.57"), (1756, "269.74")])
def test_the_ends_of_the_table(clerk, kvarh, percent):
    clerk.connect(HYDRO_VN)
    clerk.use("2021-02", 1000, peakKw=1, inductiveKvarh=kvarh)
    assert [line["quantity"] for line in clerk.lines("2021-02", "POWER_FACTOR")] == ([percent] if percent else [])


def test_cmc_prices_the_peak_at_the_monthly_type_when_no_rk_is_agreed(clerk):
    clerk.connect(CMC_VN, rk=None)
    clerk.use("2020-01", 10000, peakKw=100, inductiveKvarh=20000)
    assert clerk.amounts("2020-01", "POWER_FACTOR") == ["1422.85"]  # 100 % × (791.06 + 86.90 + 544.893)


def test_a_bill_says_when_it_has_no_reactive_data(clerk):
    clerk.connect(CMC_VN)
    clerk.use("2020-01", 10, peakKw=1, capacitiveKvarh=0)
    assert clerk.bill("2020-01")["notes"] == [
        "2020-01-01 to 2020-01-31: No inductive reactive energy is on record, so the power factor was not evaluated."
    ]


@pytest.mark.parametrize(("kwh", "is_charged"), [(14399, False), (14400, True)])
def test_a_producer_is_spared_below_five_percent_of_rk_for_720_hours(clerk, kwh, is_charged):
    clerk.connect(HYDRO_VN, generator={"installedKw": 10})
    clerk.use("2021-02", kwh, peakKw=100, inductiveKvarh=14000)
    assert ("POWER_FACTOR" in clerk.charges("2021-02")) is is_charged


def test_geons_waiver_lifts_the_power_factor_only(clerk):
    clerk.connect(GEON, metering="A", breaker=breaker(250))
    clerk.use("2009-01", 0, peakKw=0, inductiveKvarh=10, capacitiveKvarh=100)
    assert clerk.amounts("2009-01", "POWER_FACTOR") == ["401.21"]  # 269.74 % × 148.7402
    clerk.over("grantWaiver", "2009-01", kind="REACTIVE", reason="Flood")
    assert clerk.charges("2009-01") == {"CAPACITY": "148.74", "REACTIVE_SUPPLY": "1.66"}
    with refused("AGAINST_DECISION"):
        clerk.over("grantWaiver", "2009-01", kind="EXCEEDANCE", reason="Flood")


def test_a_faulty_compensator_waives_the_supply_alone(clerk):
    clerk.connect(ISTROCHEM_VN)
    clerk.use("2015-02", 0, peakKw=0, inductiveKvarh=10, capacitiveKvarh=100)
    clerk.over("grantWaiver", "2015-02", kind="REACTIVE_SUPPLY", reason="The compensator stuck")
    assert clerk.charges("2015-02").keys() == {"CAPACITY", "POWER_FACTOR"}
    assert any("Waived (0194/2015/E, A.I.n)" in note for note in clerk.bill("2015-02")["notes"])


def test_istrochem_can_set_another_power_factor_and_hydro_gen_cannot(clerk):
    clerk.connect(ISTROCHEM_VN)
    clerk.use("2015-02", 0, peakKw=0, inductiveKvarh=10)
    clerk.over("setPowerFactor", "2015-02", cosPhi="0.90")
    assert clerk.amounts("2015-02", "POWER_FACTOR") == ["290.57"]  # 15.79 % × 400 × 4.6005
    clerk.over("setPowerFactor", "2015-02", cosPhi="0.97")
    assert clerk.amounts("2015-02", "POWER_FACTOR") == []
    clerk.connect(HYDRO_VN, "H")
    with refused("AGAINST_DECISION", "another power factor"):
        clerk.over("setPowerFactor", "2021-02", "H", cosPhi="0.90")
