from datetime import date, timedelta

import pytest

from tests.support import CMC_NN, CMC_VN, GEON, HYDRO_NN, ISTROCHEM_NN, POLUS, breaker, refused


def test_breakers_compare_by_phases_times_amperes(clerk):
    clerk.connect(POLUS, breaker=breaker(16))
    with refused("AGAINST_DECISION", "smaller breaker", earliest="2021-01-01"):
        clerk.change("swapBreaker", "2020-03-01", breaker=breaker(40, 1))
    clerk.change("swapBreaker", "2020-03-01", breaker=breaker(50, 1))


def test_an_a_b_point_needs_a_report_under_geon_only(clerk):
    clerk.connect(GEON, "G", metering="A")
    clerk.connect(POLUS, metering="A")
    clerk.change("swapBreaker", "2021-01-01", breaker=breaker(20))
    with refused("AGAINST_DECISION", "inspection report", earliest=None):
        clerk.change("swapBreaker", "2010-01-01", "G", breaker=breaker(20))
    clerk.change("swapBreaker", "2010-01-01", "G", breaker=breaker(20), override="Seen by our technician")


def test_under_hydro_gen_only_a_type_c_breaker_changes_mid_month(clerk):
    clerk.connect(HYDRO_NN, metering="B")
    with refused("AGAINST_DECISION", earliest="2021-04-01"):
        clerk.change("swapBreaker", "2021-03-10", breaker=breaker(32))


def test_a_proper_breaker_replaces_a_substitute_with_no_wait_and_no_report(clerk):
    clerk.connect(POLUS, breaker=breaker(80, substitute=True))
    clerk.change("swapBreaker", "2020-02-01", breaker=breaker(25))
    assert clerk.terms("2020-02-01", "mrkKw freeRestoration { until }") == {"mrkKw": "16", "freeRestoration": None}


def test_a_geon_household_gives_no_notice_and_a_business_does(clerk):
    clerk.connect(GEON, "H", rate="XD1M", since="2008-06-01")
    clerk.connect(GEON, since="2008-06-01")
    clerk.change("changeRate", "2009-06-01", "H", rate="XD1V", requestedOn="2009-05-31")
    with refused("AGAINST_DECISION", clause="A.I.f", earliest="2009-07-01"):
        clerk.change("changeRate", "2009-06-01", rate="X3-A", requestedOn="2009-05-31")


def test_a_wrong_rate_is_put_right_from_the_first_day_and_re_billed(clerk):
    clerk.connect(POLUS, since="2020-01-15")
    before = clerk.use("2020-01-15..2020-12-31", 1000)
    clerk.change("changeRate", "2020-01-15", rate="C1", override="Assigned in error")
    assert clerk.charges("2020")["DISTRIBUTION"] == "63.01"
    assert clerk.charges("2020", position=before)["DISTRIBUTION"] == "55.72"


def test_the_terms_say_until_when_the_rate_is_bound(clerk):
    clerk.connect(ISTROCHEM_NN, "I")
    clerk.connect(POLUS)
    assert clerk.terms("2016-03-01", "rateBoundUntil", "I") == {"rateBoundUntil": "2017-01-31"}
    assert [clerk.terms(day, "rateBoundUntil")["rateBoundUntil"] for day in ("2020-12-31", "2021-01-01")] == [
        "2020-12-31",
        None,
    ]


def test_a_temporary_connection_lasts_30_days_four_times_a_year(clerk):
    for month in (2, 4, 6, 8):
        first = date(2015, month, 1)
        clerk.connect(ISTROCHEM_NN, rate="C11", since=str(first))
        with refused("AGAINST_DECISION", "at most 30 days"):
            clerk.do("disconnectPoint", point="P", lastDay=str(first + timedelta(30)))
        clerk.do("disconnectPoint", point="P", lastDay=str(first + timedelta(29)))
    with refused("AGAINST_DECISION", "4 times", earliest="2016-01-01"):
        clerk.connect(ISTROCHEM_NN, rate="C11", since="2015-10-01")


def test_only_hydro_gen_lets_an_occasional_load_pass_1000_w(clerk):
    siren = {"rate": "C9", "metering": "NONE", "breaker": None, "installedWatts": 4000, "occasional": True}
    clerk.connect(HYDRO_NN | siren)
    with refused("AGAINST_DECISION", "1000 W"):
        clerk.change("changeConnection", "2021-05-01", occasional=False)
    with refused("AGAINST_DECISION", "1000 W"):
        clerk.connect(CMC_NN | siren, "C")


def test_a_change_of_details_keeps_what_it_does_not_name_and_null_removes(clerk):
    clerk.connect(CMC_VN, seasonal=True, generator={"installedKw": 10})
    clerk.change("changeConnection", "2020-05-01", metering="B")
    clerk.change("changeConnection", "2020-05-01", generator=None)
    fields = "metering seasonal generator { installedKw }"
    assert clerk.terms("2020-04-30", fields) == {"metering": "A", "seasonal": True, "generator": {"installedKw": 10}}
    assert clerk.terms("2020-05-01", fields) == {"metering": "B", "seasonal": True, "generator": None}


def test_a_new_quarter_hour_meter_makes_the_bill_monthly(clerk):
    clerk.connect(POLUS)
    clerk.change("changeConnection", "2020-11-01", metering="A")
    clerk.use("2020-01..2020-10", 1000)
    for month in ("2020-11", "2020-12"):
        clerk.use(month, 100, peakKw=5)
    assert clerk.amounts("2020", "CAPACITY") == ["80.78", "8.08", "8.08"]


def test_a_late_declaration_of_an_ancillary_plant_waits_for_the_next_year(clerk):
    clerk.connect(CMC_VN, generator={"installedKw": 100})
    with refused("AGAINST_DECISION", earliest="2022-01-01"):
        plant = {"installedKw": 100, "kind": "ANCILLARY_ONLY"}
        clerk.change("changeConnection", "2021-01-01", generator=plant, requestedOn="2021-01-11")


@pytest.mark.parametrize(
    ("change", "answer"),
    [
        (
            'changeRate: {point: "P", from: "2020-06-01", rate: "C3"}',
            {"allowed": False, "code": "AGAINST_DECISION", "clause": "2.1.5", "earliest": "2021-01-01"},
        ),
        (
            'changeRate: {point: "P", from: "2021-01-01", rate: "C9"}',
            {"allowed": False, "code": "INVALID_INPUT", "clause": None, "earliest": None},
        ),
        (
            'swapBreaker: {point: "P", from: "2020-06-01", breaker: {phases: 3, amps: 32}}',
            {"allowed": True, "code": None, "clause": None, "earliest": None},
        ),
    ],
)
def test_may_i_answers_and_records_nothing(clerk, change, answer):
    head = clerk.connect(POLUS)
    assert clerk.ask(f"{{ mayChange(change: {{{change}}}) {{ allowed code clause earliest }} }}")["mayChange"] == answer
    assert clerk.head == head


def test_a_proper_breaker_replaces_a_substitute_from_the_next_month_even_on_type_c(clerk):
    clerk.connect(HYDRO_NN, breaker=breaker(100, substitute=True))
    with refused("AGAINST_DECISION", earliest="2021-04-01"):
        clerk.change("swapBreaker", "2021-03-10", breaker=breaker(25))


def test_a_smaller_substitute_within_the_wait_is_a_finding(clerk):
    clerk.connect(HYDRO_NN, breaker=breaker(100))
    clerk.change("swapBreaker", "2021-03-01", breaker=breaker(16, substitute=True))
    assert len(clerk.findings("IRREGULAR_CHANGE", "2021-04-01")) == 1


def test_a_monthly_billed_customer_becomes_vulnerable_on_a_first(clerk):
    clerk.connect(HYDRO_NN, metering="A")
    with refused("AGAINST_DECISION", earliest="2021-04-01"):
        clerk.change("changeConnection", "2021-03-31", vulnerable=True)
