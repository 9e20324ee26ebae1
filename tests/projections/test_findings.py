from tests.support import CMC_NN, CMC_VN, GEON, HYDRO_NN, HYDRO_VN, ISTROCHEM_NN, POLUS, rk, sources


def spans(findings):
    return [(finding["from"], finding["to"]) for finding in findings]


def test_a_backdated_fact_is_recorded_and_the_later_change_becomes_a_finding(clerk):
    clerk.connect(CMC_VN)
    lowered = clerk.change("changeRk", "2021-01-01", rk=rk(300))
    assert clerk.findings("IRREGULAR_CHANGE", "2021-06-01") == []
    backdated = clerk.change("changeRk", "2020-05-01", rk=rk(400, 3))
    [finding] = clerk.findings("IRREGULAR_CHANGE", "2021-06-01")
    assert (finding["clause"], sources(finding)) == ("1.2.17", [lowered])
    assert clerk.findings("IRREGULAR_CHANGE", "2021-06-01", position=lowered) == []
    clerk.retract(backdated)
    assert clerk.findings("IRREGULAR_CHANGE", "2021-06-01") == []


def test_a_change_left_after_a_backdated_disconnection_is_irregular(clerk):
    clerk.connect(CMC_VN)
    clerk.change("changeMrk", "2020-09-01", kw=900)
    clerk.do("disconnectPoint", point="P", lastDay="2020-06-30")
    [finding] = clerk.findings("IRREGULAR_CHANGE", "2021-01-01")
    assert "no supply on 2020-09-01" in finding["message"]


def test_an_override_is_a_finding_with_what_it_lifted(clerk):
    clerk.connect(CMC_VN)
    clerk.change("changeRk", "2020-06-01", rk=rk(300), override="The plant burnt down")
    [finding] = clerk.findings("OVERRIDE", "2021-01-01")
    assert finding["clause"] == "1.2.13"
    assert finding["message"].endswith("Override: The plant burnt down")


def test_an_istrochem_household_that_moves_early_asks_by_the_20th(clerk):
    clerk.connect(ISTROCHEM_NN, rate="D1")
    clerk.change("changeRate", "2015-06-01", rate="D3", requestedOn="2015-05-21", override="New heating")
    assert "by 2015-05-20" in clerk.findings("OVERRIDE", "2016-01-01")[0]["message"]


def test_a_household_on_the_wrong_side_of_the_divide(clerk):
    for point, kind, rate, year, kwh in [
        ("A", ISTROCHEM_NN, "D1", "2016", 1328),
        ("B", ISTROCHEM_NN, "D1", "2016", 1327),
        ("C", ISTROCHEM_NN, "D2", "2016", 1326),
        ("D", GEON, "XD1M", "2009", 1264),
    ]:
        clerk.connect(kind, point, rate=rate)
        clerk.use(year, kwh, point)
    found = {point: clerk.findings("RATE_NOT_ELIGIBLE", "2017-01-01", point) for point in "ABCD"}
    assert {point: [f["message"].split()[-1] for f in findings] for point, findings in found.items()} == {
        "A": ["D2."],
        "B": [],
        "C": ["D1."],
        "D": ["XD1V."],
    }


def test_c7_falls_to_c4_after_three_winter_months_over_16_percent(clerk):
    clerk.connect(CMC_NN, rate="C7")
    for month, vt in [("2020-04", 17), ("2020-09", 50), ("2020-10", 17), ("2020-11", 16), ("2020-12", 17)]:
        clerk.use(month, {"vt": vt, "nt": 100 - vt})
    assert clerk.findings("RATE_NOT_ELIGIBLE", "2021-06-01") == []
    clerk.use("2021-04", {"vt": 17, "nt": 83})
    [finding] = clerk.findings("RATE_NOT_ELIGIBLE", "2021-06-01")
    assert "2020-10, 2020-12, 2021-04, so rate C7 falls to C4" in finding["message"]


def test_common_parts_on_a_business_rate_and_a_temporary_connection_that_stays(clerk):
    clerk.connect(HYDRO_NN, commonParts=True)
    clerk.connect(ISTROCHEM_NN, "T", rate="C11")
    assert clerk.findings("RATE_NOT_ELIGIBLE", "2021-06-01")[0]["clause"] == "A.I.q"
    assert clerk.findings("RATE_NOT_ELIGIBLE", "2015-03-02", "T") == []
    assert spans(clerk.findings("RATE_NOT_ELIGIBLE", "2015-03-10", "T")) == [("2015-03-03", "2015-03-10")]


def test_a_capacitor_check_expires_after_12_months_until_the_next_counts(clerk):
    clerk.connect(CMC_VN, transformer={"kva": 400, "primaryKv": 22, "sheets": "NEW", "lossPercent": 2})
    for day in ("2020-02-10", "2021-04-20"):
        clerk.do("recordCapacitorCheck", point="P", deliveredOn=day, phaseAmps=[9, 9, 9])
    assert clerk.findings("CAPACITOR_CHECK_EXPIRED", "2021-02-28") == []
    assert spans(clerk.findings("CAPACITOR_CHECK_EXPIRED", "2021-12-31")) == [("2021-03-01", "2021-04-30")]


def test_days_with_no_decision(clerk):
    clerk.connect(POLUS)
    assert spans(clerk.findings("NO_DECISION", "2022-03-05")) == [("2022-01-01", "2022-03-05")]


def test_data_is_missed_once_its_month_or_year_is_over(clerk):
    clerk.connect(POLUS, "C")
    clerk.connect(CMC_VN)
    clerk.use("2020-02", 1)
    assert clerk.findings("NO_DATA", "2020-12-31", "C") == []
    assert spans(clerk.findings("NO_DATA", "2021-01-01", "C")) == [("2020-01-01", "2020-12-31")]
    assert [finding["message"] for finding in clerk.findings("NO_DATA", "2020-03-31")] == [
        "No meter data is on record for 2020-01-01 to 2020-01-31.",
        "No peak is on record for 2020-02-01 to 2020-02-29.",
    ]


def test_a_networks_findings_are_those_of_its_points(clerk):
    for point, kind in (("A", POLUS), ("B", POLUS), ("C", CMC_NN)):
        clerk.connect(kind, point)
    answer = clerk.ask('{ network(id: "polus-liptovsky-mikulas") { findings(on: "2021-01-01") { point kind } } }')
    assert answer["network"]["findings"] == [{"point": "A", "kind": "NO_DATA"}, {"point": "B", "kind": "NO_DATA"}]


def test_energy_left_beyond_a_backdated_disconnection(clerk):
    clerk.connect(POLUS)
    clerk.use("2020", 12000)
    clerk.do("disconnectPoint", point="P", lastDay="2020-06-30")
    assert spans(clerk.findings("DATA_DISAGREES", "2021-01-01")) == [("2020-07-01", "2020-12-31")]


def test_a_plant_with_no_rk_that_draws_energy(clerk):
    clerk.connect(HYDRO_VN, rk=None, generator={"installedKw": 1})
    clerk.use("2021-02", 0, peakKw=0)
    clerk.use("2021-03", 300000, peakKw=900)
    assert spans(clerk.findings("RATE_NOT_ELIGIBLE", "2021-04-01")) == [("2021-03-01", "2021-03-31")]
    assert any("No RK is agreed" in note for note in clerk.bill("2021-03")["notes"])
