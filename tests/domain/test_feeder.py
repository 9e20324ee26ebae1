import pytest

from tests.support import CMC_VN, HYDRO_VN, ISTROCHEM_VN, refused, rk, sources


@pytest.fixture
def feeder(clerk):
    clerk.connect(CMC_VN, "MAIN")
    clerk.connect(CMC_VN, feederOf="MAIN")
    clerk.use("2020-04", 0, peakKw=0)
    return clerk


def test_days_of_parallel_use_pay_the_standard_price(feeder):
    feeder.over("recordParallelUse", "2020-04-11..2020-04-13")
    # 400 kW × 0.84756 × 10/30; × 5.6504 × 3 × 12/365; × 0.84756 × 17/30
    assert feeder.amounts("2020-04", "CAPACITY") == ["113.01", "222.92", "192.11"]


def test_with_no_standard_line_the_standard_price_applies(feeder):
    feeder.do("disconnectPoint", point="MAIN", lastDay="2020-04-15")
    assert feeder.amounts("2020-04", "CAPACITY") == ["169.51", "1130.08"]  # half of 339.024, half of 2260.16


def test_the_standard_points_change_is_a_source_of_the_feeders_line(feeder):
    lowered = feeder.change("changeRk", "2020-04-01", "MAIN", rk=rk(399, 1))
    [line] = feeder.lines("2020-04", "CAPACITY")
    assert (line["amount"], line["clause"]) == ("2260.16", "2.1.1, 1.5.4")
    assert lowered in sources(line)


def test_exceedance_uses_the_standard_prices(feeder):
    feeder.use("2020-05", 0, peakKw=401)
    assert feeder.charges("2020-05") == {"CAPACITY": "339.02", "RK_EXCEEDANCE": "28.25"}


def test_one_that_serves_onward_supply_is_free(feeder):
    feeder.change("changeConnection", "2020-05-01", onwardSupply=True)
    bill = feeder.bill("2020-05")
    assert (bill["net"], bill["lines"]) == ("0.00", [])
    assert "1.5.6" in bill["notes"][0]


@pytest.mark.parametrize(("kw", "amount"), [(5000, "4237.80"), (5001, "2119.32")])
def test_one_tier_prices_the_whole_rk(clerk, kw, amount):
    clerk.connect(CMC_VN, "MAIN", mrkKw=6000, rk=rk(6000))
    clerk.connect(CMC_VN, mrkKw=6000, rk=rk(kw), feederOf="MAIN")
    clerk.use("2020-01", 0, peakKw=0)
    assert clerk.amounts("2020-01", "CAPACITY") == [amount]


def test_a_designation_after_15_december_waits_a_whole_year(clerk):
    clerk.connect(CMC_VN, "MAIN")
    clerk.connect(CMC_VN)
    with refused("AGAINST_DECISION", clause="1.5.3, 1.5.7", earliest="2022-01-01"):
        clerk.change("changeConnection", "2021-01-01", feederOf="MAIN", requestedOn="2020-12-16")
    clerk.change("changeConnection", "2021-01-01", feederOf="MAIN", requestedOn="2020-12-15")
    assert clerk.terms("2021-01-01", "feederOf") == {"feederOf": "MAIN"}


def test_istrochems_feeder_keeps_its_price_above_the_standard_rk_and_notes_the_misprint(clerk):
    clerk.connect(ISTROCHEM_VN, "MAIN")
    clerk.connect(ISTROCHEM_VN, rk=rk(500), feederOf="MAIN")
    clerk.use("2015-02", 1000, peakKw=0)
    assert clerk.charges("2015-02") == {"CAPACITY": "345.05", "DISTRIBUTION": "9.56", "LOSSES": "2.28"}
    assert any("0,009558" in note for note in clerk.bill("2015-02")["notes"])


def test_a_feeder_needs_a_standard_point_in_a_network_that_has_feeders(clerk):
    with refused("NOT_FOUND", "MAIN"):
        clerk.connect(CMC_VN, feederOf="MAIN")
    clerk.connect(HYDRO_VN, "MAIN")
    with refused("INVALID_INPUT", "hydro-gen-preselany"):
        clerk.connect(CMC_VN, feederOf="MAIN")
    with refused("AGAINST_DECISION", "additional feeder"):
        clerk.connect(HYDRO_VN, feederOf="MAIN")
