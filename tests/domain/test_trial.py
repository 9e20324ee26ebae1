import pytest

from tests.support import CMC_NN, CMC_VN, HYDRO_NN, HYDRO_VN, ISTROCHEM_VN, POLUS, breaker, refused, rk, sources


def test_cmc_does_not_prorate_a_trial_and_the_transformer_fee_keeps_the_agreed_rk(clerk):
    clerk.connect(CMC_VN, since="2020-04-16", rk=rk(380), reservedTransformer=True)
    clerk.over("grantTrial", "2020-04..2020-06")
    clerk.use("2020-04-16..2020-04-30", 0, peakKw=500)
    # 550 kW × 5.6504 in full; 0.4 MVA × 255.1 × 15/30
    assert clerk.charges("2020-04") == {"CAPACITY": "3107.72", "TRANSFORMER_RESERVATION": "51.02"}


def test_the_floor_needs_the_months_before_and_names_them(clerk):
    clerk.connect(CMC_VN)
    clerk.over("grantTrial", "2020-02..2020-04")
    clerk.use("2020-03", 0, peakKw=100)
    with refused("DATA_MISSING", "2020-02-01 to 2020-02-29"):
        clerk.bill("2020-03")
    february = clerk.use("2020-02", 0, peakKw=600)
    [line] = clerk.lines("2020-03", "CAPACITY")
    assert line["amount"] == "3729.26"  # 660 kW × 5.6504
    assert february in sources(line)


def test_hydro_gen_bills_an_nn_trial_per_kw_on_at_least_a_fifth_of_mrk(clerk):
    clerk.connect(HYDRO_NN, metering="A", breaker=breaker(100))
    clerk.over("grantTrial", "2021-03..2021-04")
    clerk.use("2021-03", 0, peakKw=5)
    clerk.use("2021-04", 0, peakKw=30)
    assert clerk.amounts("2021-03..2021-04", "CAPACITY") == ["12.60", "28.72"]  # 13.1636 kW and 30 kW × 0.9574


def test_istrochem_bills_the_agreed_rk_and_only_the_mrk_exceedance(clerk):
    clerk.connect(ISTROCHEM_VN)
    clerk.over("grantTrial", "2015-03")
    clerk.use("2015-03", 0, peakKw=1002)
    assert clerk.charges("2015-03") == {"CAPACITY": "1840.20", "MRK_EXCEEDANCE": "199.16"}


def test_a_waived_month_is_billed_on_its_peak_only_if_that_is_over_the_rk(clerk):
    clerk.connect(ISTROCHEM_VN)
    clerk.over("grantWaiver", "2015-03..2015-04", kind="EXCEEDANCE", reason="Flood")
    clerk.use("2015-03", 0, peakKw=400)
    clerk.use("2015-04", 0, peakKw=1100)
    assert [line["amount"] for line in clerk.bill("2015-03..2015-04")["lines"] if line["amount"] != "0.00"] == [
        "1840.20",
        "6846.73",  # 1100 × 6.2243
    ]


def test_cmc_extends_once_and_grants_six_months_over_500_kw(clerk):
    clerk.connect(CMC_VN, rk=rk(501))
    clerk.over("grantTrial", "2020-01..2020-06")
    clerk.over("grantTrial", "2020-07..2020-12")
    with refused("AGAINST_DECISION", "only once", clause="1.7.5"):
        clerk.over("grantTrial", "2021-01", override="Agreed")
    with refused("CONFLICT", "has a trial"):
        clerk.over("grantTrial", "2020-12..2021-01")


def test_hydro_gen_extends_any_number_of_times(clerk):
    clerk.connect(HYDRO_VN)
    for period in ("2021-03..2021-05", "2021-06", "2021-07..2021-08", "2021-09"):
        clerk.over("grantTrial", period)
    assert clerk.terms("2021-09-30", "inTrial") == {"inTrial": True}


def test_the_earlier_rk_returns_on_a_new_term(clerk):
    clerk.connect(HYDRO_VN)
    clerk.over("grantTrial", "2021-03..2021-05")
    assert clerk.terms("2021-06-01", "rkTermEnds") == {"rkTermEnds": "2022-05-31"}
    with refused("AGAINST_DECISION", earliest="2022-06-01"):
        clerk.change("changeRk", "2022-02-01", rk=rk(300))
    clerk.change("changeRk", "2021-06-01", rk=rk(300))


def test_a_request_after_the_20th_waits_a_month(clerk):
    clerk.connect(CMC_VN)
    with refused("AGAINST_DECISION", clause="1.7.4", earliest="2020-04-01"):
        clerk.over("grantTrial", "2020-03..2020-05", requestedOn="2020-02-21")
    clerk.over("grantTrial", "2020-03..2020-05", requestedOn="2020-02-20")


@pytest.mark.parametrize(
    ("kind", "period", "saying"),
    [
        (CMC_VN | {"seasonal": True}, "2020-03", "seasonal"),
        (CMC_VN | {"subNetwork": True}, "2020-03", "another network"),
        (CMC_NN | {"metering": "A"}, "2020-03", "an NN point"),
        (CMC_VN, "2020-03-02..2020-03-31", "whole calendar months"),
        (POLUS | {"metering": "A"}, "2020-03", "does not provide"),
        (HYDRO_NN, "2021-03", "metering A or B"),
    ],
)
def test_who_cannot_have_a_trial(clerk, kind, period, saying):
    clerk.connect(kind)
    with refused("AGAINST_DECISION", saying):
        clerk.over("grantTrial", period)


def test_a_year_with_a_trial_cannot_become_seasonal(clerk):
    clerk.connect(CMC_VN)
    clerk.over("grantTrial", "2020-02")
    with refused("AGAINST_DECISION", "a year with a trial"):
        clerk.change("changeConnection", "2020-10-01", seasonal=True)
