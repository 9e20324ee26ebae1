"""Newer decisions need no code. The network and all its figures are made up."""

import pytest

from tests.support import breaker, refused, rk

PARK = """
number = "0001/2025/E"
network = "park"
issued_on = "1. 12. 2024"
valid_from = "1. 1. 2025"
valid_to = "31. 12. 2025"
based_on = "0237/2021/E"

[parts.A]
vn.losses = "0,005 €/kWh"
nn.losses = "0,01 €/kWh"
exceedance.rk_price = "30 €/kW"
exceedance.mrk_price = "100 €/kW"
exceedance.over_both = "mrk-minus-rk"
reactive_supply.capacitive = "0,02 €/kVArh"
rk.min_percent = 50
producers.percent = 20

[parts.A.rates.X2]
distribution = "0,01 €/kWh"
rk_12_months = "5 €/kW"
rk_3_months = "6 €/kW"
rk_1_month = "7 €/kW"
power_factor_share = "50 %"

[parts.A.rates.X3-NEW]
clause = "A.III.a"
voltage = "NN"
distribution = "0,03 €/kWh"
per_amp = "0,25 €/A"
power_factor_share = "100 %"

[parts.B]
nn.losses = { price = "0,01 €/kWh", clause = "B.III" }
nn.part_month = { clause = "B.I.k", day = "12/days-in-year" }

[parts.B.rates.D4]
clause = "B.II.d"
voltage = "NN"
kind = "household"
per_amp = "0,15 €/A"
distribution = "0,004 €/kWh"
"""
WORKS = {
    "network": "park",
    "from": "2025-01-01",
    "voltage": "VN",
    "metering": "A",
    "rate": "X2",
    "mrkKw": 1000,
    "rk": rk(500),
}
SHOP = {
    "network": "park",
    "from": "2025-01-01",
    "voltage": "NN",
    "metering": "C",
    "rate": "X3-NEW",
    "breaker": breaker(20),
}
HOME = SHOP | {"rate": "D4"}


def amendment(first, last, body, keep="true"):
    return f"""number = "0002/2025/E"\nnetwork = "park"\nissued_on = "1.2.2025"\nvalid_from = "{first}"
valid_to = "{last}"\namends = "0001/2025/E"\nkeep_other_prices = {keep}\n{body}"""


@pytest.fixture
def park(clerk):
    clerk.do("recordDecision", toml=PARK)
    return clerk


def test_a_minimum_rk_of_half_the_mrk(park):
    with refused("AGAINST_DECISION", "between 500 and 1000", decision="0001/2025/E"):
        park.connect(WORKS, rk=rk(499))


def test_households_priced_per_ampere(park):
    park.connect(HOME)
    park.use("2025", 1000)
    assert park.charges("2025") == {"FIXED": "108.00", "DISTRIBUTION": "4.00", "LOSSES": "10.00"}


def test_a_new_rate_code(park):
    park.connect(SHOP)
    park.use("2025", 1000)
    assert park.charges("2025") == {"CAPACITY": "180.00", "DISTRIBUTION": "30.00", "LOSSES": "10.00"}


def test_a_producers_share_of_a_fifth(park):
    park.connect(WORKS, generator={"installedKw": 3000})
    park.use("2025-01", 0, peakKw=0)
    assert park.charges("2025-01") == {"GENERATION_CAPACITY": "3000.00"}


def test_the_other_reading_of_a_double_exceedance(park):
    park.connect(WORKS)
    park.use("2025-01", 0, peakKw=1010)
    assert park.charges("2025-01") == {"CAPACITY": "2500.00", "RK_EXCEEDANCE": "15000.00", "MRK_EXCEEDANCE": "1000.00"}


def test_an_amendment_for_one_month_only(park):
    park.do("recordDecision", toml=amendment("1.3.2025", "31.3.2025", 'parts.A.rates.X3-NEW.per_amp = "0,3 €/A"'))
    park.connect(SHOP)
    park.use("2025", 0)
    assert [(line["decision"]["number"], line["amount"]) for line in park.lines("2025", "CAPACITY")] == [
        ("0001/2025/E", "30.00"),
        ("0002/2025/E", "18.00"),
        ("0001/2025/E", "135.00"),
    ]


def test_an_amendment_of_one_part_leaves_the_others_lines_whole(park):
    park.do("recordDecision", toml=amendment("1.7.2025", "31.12.2025", 'parts.B.rates.D4.per_amp = "0,2 €/A"'))
    for point, kind in (("S", SHOP), ("H", HOME)):
        park.connect(kind, point)
        park.use("2025", 0, point)
    assert park.amounts("2025", "CAPACITY", "S") == ["180.00"]
    assert park.amounts("2025", "FIXED", "H") == ["54.00", "72.00"]


def test_a_withdrawn_rate_has_no_price_is_a_finding_and_can_be_left_at_once(park):
    park.connect(HOME)
    park.use("2025", 0)
    body = '[parts.B.rates]\nD4 = "none"\n[parts.B.rates.D5]' + PARK.partition("[parts.B.rates.D4]")[2]
    rule = '[parts.B.changes]\nrate = { clause = "B.I.c", when = "after-months", months = 12 }\n'
    park.do("recordDecision", toml=amendment("1.7.2025", "31.12.2025", body + rule))
    with refused("PRICE_NOT_ON_RECORD", "rate D4"):
        park.bill("2025")
    assert park.findings("RATE_NOT_ELIGIBLE", "2025-08-01")[0]["from"] == "2025-07-01"
    park.change("changeRate", "2025-07-01", rate="D5")
    assert park.charges("2025") == {"FIXED": "108.00"}


def test_a_corrected_transcription_needs_a_reason_and_moves_only_later_views(park):
    park.connect(HOME)
    before = park.use("2025", 0)
    assert park.do("recordDecision", toml=PARK + "# The same again") < before
    with refused("CONFLICT", "give a reason"):
        park.do("recordDecision", toml=PARK.replace("0,15", "0,16"))
    park.do("recordDecision", toml=PARK.replace("0,15", "0,16"), reason="Mistyped")
    assert (park.charges("2025"), park.charges("2025", position=before)) == ({"FIXED": "115.20"}, {"FIXED": "108.00"})
