import pytest

from tests.support import CMC_NN, CMC_VN, HYDRO_NN, HYDRO_VN, ISTROCHEM_VN, POLUS, breaker, refused, rk


@pytest.mark.parametrize(
    ("kind", "old", "day", "new", "clause", "earliest"),
    [
        (CMC_VN, rk(400), "2021-03-01", rk(300), "1.2.13", "2022-01-01"),
        (CMC_VN, rk(400, 3), "2020-05-01", rk(300, 3), "1.2.13", "2020-07-01"),
        (CMC_VN, rk(400, 3), "2020-03-01", rk(400, 1), "1.2.17", "2020-04-01"),
        (CMC_VN, rk(400, 3), "2020-05-01", rk(400), "1.2.17", "2020-07-01"),
        (CMC_VN, rk(400), "2020-02-15", rk(500), "1.2.16", "2020-03-01"),
        (CMC_VN, rk(400), "2020-02-15", rk(300), "1.2.16", "2021-01-01"),
        (HYDRO_VN, rk(400, 3), "2021-06-01", rk(400, 1), "A.I.h.2.2", "2021-08-01"),
        (ISTROCHEM_VN, rk(400, 3), "2015-03-01", rk(500, 3), "A.I.h.2", "2015-05-01"),
        (CMC_VN, rk(400), "2021-01-01", rk(199), "1.2.11", None),
    ],
)
def test_a_refusal_names_the_clause_and_the_earliest_day(clerk, kind, old, day, new, clause, earliest):
    clerk.connect(kind, rk=old)
    with refused("AGAINST_DECISION", clause=clause, earliest=earliest):
        clerk.change("changeRk", day, rk=new)
    if earliest:
        clerk.change("changeRk", earliest, rk=new)


def test_the_month_of_connection_is_the_first_of_a_wait(clerk):
    clerk.connect(CMC_VN, since="2020-01-31")
    assert clerk.terms("2020-06-01", "rkTermEnds") == {"rkTermEnds": "2020-12-31"}
    clerk.change("changeRk", "2020-04-01", rk=rk(300, 3))
    assert clerk.terms("2020-07-01", "rkTermEnds") == {"rkTermEnds": "2020-09-30"}


def test_a_renewal_does_not_restart_the_three_months(clerk):
    clerk.connect(CMC_VN)
    clerk.change("changeRk", "2021-02-01", rk=rk(300, 1))
    assert clerk.terms("2021-02-01", "rk { type }") == {"rk": {"type": "MONTHLY"}}


def test_a_seasonal_point_may_move_to_12_months_twice_a_year_under_cmc(clerk):
    clerk.connect(CMC_VN, rk=rk(400, 1), seasonal=True)
    for day, months in (("2020-02-01", 12), ("2020-05-01", 1), ("2020-06-01", 12), ("2020-09-01", 1)):
        clerk.change("changeRk", day, rk=rk(400, months))
    with refused("AGAINST_DECISION", "twice", earliest="2021-01-01"):
        clerk.change("changeRk", "2020-10-01", rk=rk(400))


def test_a_slovak_holiday_moves_the_deadline(clerk):
    clerk.connect(CMC_VN)
    # 29 March 2024 was Good Friday. No decision covers the day, so the nearest one judges.
    with refused("AGAINST_DECISION", "by 2024-03-28", decision="0152/2020/E", earliest="2024-05-01"):
        clerk.change("changeRk", "2024-04-01", rk=rk(500), requestedOn="2024-03-29")


def test_an_overridden_change_counts_towards_later_waits(clerk):
    clerk.connect(CMC_VN)
    clerk.change("changeRk", "2020-02-01", rk=rk(400, 3), override="Agreed")
    with refused("AGAINST_DECISION", earliest="2020-05-01"):
        clerk.change("changeRk", "2020-04-01", rk=rk(400, 1))


def test_repeating_the_current_value_restarts_no_wait(clerk):
    clerk.connect(POLUS, metering="A", breaker=breaker(100), rk={"kw": 40})
    clerk.change("changeRk", "2020-06-01", rk={"kw": 40})
    clerk.change("swapBreaker", "2020-07-01", breaker=breaker(100))
    assert clerk.terms("2020-08-01", "sizeBoundUntil") == {"sizeBoundUntil": "2020-12-31"}
    clerk.change("changeRk", "2021-01-01", rk={"kw": 30})


def test_a_first_nn_rk_below_mrk_is_a_lowering(clerk):
    clerk.connect(CMC_NN, metering="A", breaker=breaker(100))
    with refused("AGAINST_DECISION", clause="1.2.19", earliest="2021-01-01"):
        clerk.change("changeRk", "2020-06-01", rk={"kw": 40})


def test_a_bigger_breaker_lifts_an_rk_in_amperes_to_the_new_minimum(clerk):
    clerk.connect(HYDRO_NN, metering="A", breaker=breaker(100), rk={"amps": 20})
    clerk.change("swapBreaker", "2021-03-01", breaker=breaker(163))
    assert clerk.terms("2021-03-01", "rk { amps }") == {"rk": {"amps": 33}}


def test_on_the_day_that_mrk_cuts_the_rk_a_lower_one_may_be_chosen(clerk):
    clerk.connect(CMC_VN)
    clerk.change("changeMrk", "2020-06-01", kw=350)
    clerk.change("changeRk", "2020-06-01", rk=rk(100))
    assert clerk.terms("2020-06-01", "rk { kw } rkTermEnds") == {"rk": {"kw": 100}, "rkTermEnds": "2020-12-31"}
    with refused("AGAINST_DECISION"):
        clerk.change("changeRk", "2020-07-01", rk=rk(90))


@pytest.mark.parametrize(
    ("kind", "given", "code", "saying"),
    [
        (CMC_VN, {"kw": 400}, "INVALID_INPUT", "needs a type"),
        (POLUS | {"metering": "A"}, rk(10), "INVALID_INPUT", "takes no type"),
        (POLUS | {"metering": "A"}, {"amps": 10}, "AGAINST_DECISION", "not in amperes"),
        (HYDRO_VN, None, "AGAINST_DECISION", "needs an RK"),
    ],
)
def test_an_rk_of_the_wrong_shape(clerk, kind, given, code, saying):
    with refused(code, saying):
        clerk.connect(kind, rk=given)


@pytest.mark.parametrize(
    ("kind", "since", "offer"),
    [(CMC_VN, "2003-01-01", True), (HYDRO_VN, "2005-01-01", True), (HYDRO_VN, "2004-12-31", False)],
)
def test_a_lowered_mrk_can_be_restored_free_for_two_years(clerk, kind, since, offer):
    clerk.connect(kind, since=since)
    clerk.change("changeMrk", "2021-03-01", kw=800)
    expected = {"mrkKw": "1000", "until": "2023-03-01"} if offer else None
    assert clerk.terms("2023-03-01", "freeRestoration { mrkKw until }") == {"freeRestoration": expected}
    assert clerk.terms("2023-03-02", "freeRestoration { until }") == {"freeRestoration": None}


def test_an_nn_rk_is_held_against_an_mrk_in_kw_as_it_was_agreed(clerk):
    clerk.connect(HYDRO_NN, "LOW", metering="A", breaker=None, mrkKw=50, rk={"kw": 10})
    clerk.connect(HYDRO_NN, metering="A", breaker=None, mrkKw=50, rk={"kw": 50})
    clerk.use("2021-03", 0, peakKw=60)
    # 3 × 76 A × 0.2202; 76 A are 50.0216 kW, and 9.9784 × 99.5818
    assert clerk.charges("2021-03") == {"CAPACITY": "50.21", "MRK_EXCEEDANCE": "993.67"}


def test_a_smaller_breaker_and_a_lower_rk_on_one_day_are_one_change(clerk):
    clerk.connect(POLUS, metering="A", breaker=breaker(100), rk={"kw": 40})
    clerk.change("swapBreaker", "2021-02-01", breaker=breaker(80))
    clerk.change("changeRk", "2021-02-01", rk={"kw": 30})
    assert clerk.findings("IRREGULAR_CHANGE", "2021-03-01") == []


def test_an_nn_mrk_that_lowers_the_rk_early_is_a_finding_and_restarts_the_wait(clerk):
    clerk.connect(POLUS, metering="A", breaker=breaker(100), rk={"kw": 60})
    clerk.change("changeMrk", "2020-12-01", kw=50)
    assert [finding["clause"] for finding in clerk.findings("IRREGULAR_CHANGE", "2021-01-01")] == ["1.2.12"]
    with refused("AGAINST_DECISION", earliest="2021-12-01"):
        clerk.change("changeRk", "2021-01-01", rk={"kw": 20})


def test_when_the_season_ends_the_rk_rises_to_the_usual_minimum(clerk):
    clerk.connect(CMC_VN, seasonal=True, rk=rk(50))
    with refused("AGAINST_DECISION", earliest="2020-06-01"):
        clerk.change("changeConnection", "2020-05-20", seasonal=False)
    clerk.change("changeConnection", "2020-06-01", seasonal=False)
    assert clerk.terms("2020-06-01", "rk { kw }") == {"rk": {"kw": 200}}
