"""The rule set of decree 154/2024."""

import re

import pytest

from tests.support import HYDRO_VN, breaker, refused, rk
from tests.today import DECISION, SHOP, WORKS


def test_a_line_cites_the_file_the_decree_or_the_decision_that_its_rule_is_from(park):
    transformer = {"kva": 400, "primaryKv": 22, "sheets": "OLD", "lossPercent": 4}
    park.connect(WORKS, since="2025-01-17", transformer=transformer, generator={"installedKw": 4000})
    park.use("2025-01-17..2025-01-31", 50000, peakKw=1100, inductiveKvarh=20000, capacitiveKvarh=10)
    lines = park.bill("2025-01")["lines"]
    clauses = {clause for line in lines for clause in line["clause"].split(", ")}
    assert {"POWER_FACTOR", "MRK_EXCEEDANCE", "REACTIVE_SUPPLY", "GENERATION_CAPACITY"} <= {
        line["kind"] for line in lines
    }
    assert {"II.1", "154/2024 § 27(14)", "cf. 0237/2021/E A.VI.b", "cf. 0237/2021/E A.I.i.3"} <= clauses
    assert [each for each in clauses if not re.match(r"II\.1$|154/2024 § |cf\. 0237/2021/E ", each)] == []
    # 16,364 kVArh of no-load losses a month, for 15 of its 31 days.
    assert "16364" in park.lines("2025-01", "POWER_FACTOR")[0]["working"]


@pytest.mark.parametrize(
    ("first", "then", "earliest"),
    [
        (rk(600, 3), rk(600, 1), "2025-04-01"),
        (rk(600, 3), rk(600, 12), "2025-04-01"),
        (rk(600, 12), rk(600, 1), "2025-04-01"),
        (rk(600, 12), rk(550, 12), "2026-01-01"),
    ],
)
def test_a_change_waits_as_the_decree_says(park, first, then, earliest):
    park.connect(WORKS, since="2025-01-01", rk=first)
    with refused("AGAINST_DECISION", "154/2024 § 23", earliest=earliest):
        park.change("changeRk", "2025-03-01", rk=then)
    # Not only when a term ends: any month after the three will do.
    assert park.change("changeRk", max(earliest, "2025-05-01"), rk=then)


def test_a_higher_rk_is_asked_for_by_the_last_working_day(park):
    park.connect(WORKS)
    with refused("AGAINST_DECISION", "by 2025-05-30"):
        park.change("changeRk", "2025-06-01", rk=rk(700), requestedOn="2025-05-31")
    assert park.change("changeRk", "2025-06-01", rk=rk(700), requestedOn="2025-05-30")


def test_the_least_rk_on_nn_is_half_the_breaker_also_in_a_season(park):
    metered = SHOP | {"metering": "A", "breaker": breaker(100)}
    for more in ({}, {"seasonal": True}):
        with refused("AGAINST_DECISION"):
            park.connect(metered, rk={"amps": 49}, **more)
    with refused("AGAINST_DECISION", "between 50 and 100 A", clause="154/2024 § 23(8)"):
        park.connect(metered, rk={"amps": 49})
    assert park.connect(metered, rk={"amps": 50})


@pytest.mark.parametrize("is_vulnerable", [False, True])
def test_a_vulnerable_customer_on_nn_pays_for_no_reactive_energy(park, is_vulnerable):
    park.connect(SHOP, metering="A", breaker=breaker(100), vulnerable=is_vulnerable)
    park.use("2025-01", 10000, peakKw=30, inductiveKvarh=9000, capacitiveKvarh=500)
    reactive = park.charges("2025-01").keys() & {"POWER_FACTOR", "REACTIVE_SUPPLY"}
    assert len(reactive) == (0 if is_vulnerable else 2)


@pytest.mark.parametrize(("kwh", "is_charged"), [(21599, False), (21601, True)])
def test_a_plant_that_draws_under_a_twentieth_of_its_rk_has_no_power_factor(park, kwh, is_charged):
    park.connect(WORKS, generator={"installedKw": 100})
    park.use("2025-01", kwh, peakKw=100, inductiveKvarh=kwh)
    assert ("POWER_FACTOR" in park.charges("2025-01")) == is_charged  # 5 % × 600 kW × 720 h


@pytest.mark.parametrize(
    ("kind", "charge"),
    [("ORDINARY", "1000.00"), ("PUMPED_STORAGE", None), ("TRACTION", None), ("ANCILLARY_ONLY", None)],
)
def test_some_plants_pay_nothing(park, kind, charge):
    park.connect(WORKS, rk=None, generator={"installedKw": 1000, "kind": kind})
    park.use("2025-01", 0, peakKw=0)
    assert park.charges("2025-01").get("GENERATION_CAPACITY") == charge


def test_a_plant_pays_the_regional_networks_price_where_the_decision_gives_it(park):
    regional = DECISION.replace("[parts.A]", '[parts.A]\nproducers.regional.vn = "4 €/kW"')
    park.do("recordDecision", toml=regional, reason="With the regional price")
    park.connect(WORKS, rk=None, generator={"installedKw": 1000})
    park.use("2025-01", 0, peakKw=0)
    [line] = park.lines("2025-01", "GENERATION_CAPACITY")
    assert (line["amount"], "§ 27(11)" in line["clause"]) == ("800.00", True)


def test_a_traction_group_pays_for_its_joint_peak_at_its_lead_point(park):
    for point, hours in (("P", [300, 100]), ("Q", [50, 400])):
        park.connect(WORKS, point, since="2025-01-01", rk=None, tractionLead="P")
        park.load("2025-01-01T00:00:00+01:00", hours + [0] * (31 * 96 - 2), point)
    capacity = [park.charges("2025-01", point).get("CAPACITY") for point in "PQ"]
    assert capacity == ["3500.00", None]  # 100 + 400 kW × 7 €/kW, the monthly price


def test_a_feeder_pays_a_share_of_the_rk_price_and_all_of_the_distribution(park):
    park.connect(WORKS, "MAIN")
    park.connect(WORKS, feederOf="MAIN", rk=rk(500, 3))
    park.use("2025-01", 1000, peakKw=10)
    assert park.charges("2025-01") == {"CAPACITY": "450.00", "DISTRIBUTION": "10.00", "LOSSES": "5.00"}
    assert "RK 500 kW × 15 % × 6 €/kW" in park.lines("2025-01", "CAPACITY")[0]["working"]


def test_a_feeders_rule_has_a_share_or_its_own_prices(clerk):
    with refused("INVALID_INPUT", "feeder.lower: is missing"):
        clerk.do("recordDecision", toml=DECISION.replace("[parts.A]", '[parts.A]\nfeeder.rk_percent = "none"'))


def test_an_rk_below_a_new_minimum_is_billed_as_agreed_until_it_is_raised(clerk):
    clerk.connect(HYDRO_VN)
    clerk.do("recordDecision", toml=DECISION.replace('"park"', '"hydro-gen-preselany"'))
    clerk.use("2024-01", 0, peakKw=0)
    [finding] = clerk.findings("RK_BELOW_MINIMUM", "2024-03-15")
    assert (finding["from"], finding["to"], finding["clause"]) == ("2024-01-01", "2024-03-15", "154/2024 § 23(2)")
    assert clerk.charges("2024-01") == {"CAPACITY": "2000.00"}
    options = clerk.point('advice(from: "2024-01-01", to: "2024-01-31") { description }')["advice"]
    assert "500 kW (12-month)" in options[0]["description"]
    clerk.change("changeRk", "2024-01-01", rk=rk(500), override="The decree's minimum")
    assert (clerk.findings("RK_BELOW_MINIMUM", "2024-03-15"), clerk.charges("2024-01")) == ([], {"CAPACITY": "2500.00"})


@pytest.mark.parametrize(("off_season", "is_found"), [(350, False), (351, True)])
def test_a_season_needs_four_fifths_of_an_ended_year_in_seven_months(park, off_season, is_found):
    park.connect(WORKS, since="2025-01-01", rk=rk(50), seasonal=True)
    for month in range(1, 13):
        park.use(f"2025-{month:02}", 1000 if month % 2 or month == 2 else off_season, peakKw=1)
    assert park.findings("NOT_SEASONAL", "2025-12-31") == []
    assert [(each["from"], each["to"]) for each in park.findings("NOT_SEASONAL", "2026-01-01")] == [
        ("2025-01-01", "2025-12-31")
    ] * is_found
    park.change("changeConnection", "2025-01-01", seasonal=False, override="Not seasonal")
    assert (park.findings("NOT_SEASONAL", "2026-01-01"), park.amounts("2025-04", "CAPACITY")) == ([], ["2500.00"])


def test_the_template_passes_the_check_only_once_every_value_is_filled_in(cli, tmp_path):
    file = tmp_path / "new.toml"
    cli("decisions", "template", "--out", file)
    text = file.read_text()
    empty = re.findall(r'^([\w.]+) = ""', text, re.MULTILINE)
    refusal = cli("decisions", "check", file)
    assert (refusal.exit_code, refusal.stderr.count("is empty")) == (1, len(empty))
    assert {"number", "network", "per_amp", "nn.losses"} <= set(empty)
    filled = re.sub(r'""  # .*: ([^,\n]+).*', r'"1,5 \1"', text)
    filled = re.sub(r'^(issued_on|valid_\w+) = ""', r'\1 = "1. 1. 2027"', filled, flags=re.MULTILINE).replace(
        '""', '"X"'
    )
    file.write_text(filled)
    checked = cli("decisions", "check", file).stdout
    assert re.search(r"parts.A.nn.part_month +cf. 0237/2021/E A.I.i.3", checked)
    assert ("No mistakes" in checked, "parts.A.producers" in checked) == (True, False)


def test_another_networks_prices_that_were_left_as_they_are_get_a_warning(cli, tmp_path):
    text = cli("decisions", "new", "--like", "0237/2021/E").stdout.replace("hydro-gen-preselany", "mine")
    text = re.sub(r'^(issued_on|valid_\w+) = ""', r'\1 = "1. 1. 2027"', text, flags=re.MULTILINE).replace('""', '"X"')
    (tmp_path / "new.toml").write_text(text)
    assert "every price is that of 0237/2021/E" in cli("decisions", "check", "new.toml").stdout
