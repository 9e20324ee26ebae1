import pytest

from tests.support import CMC_NN, CMC_VN, GEON, HYDRO_NN, HYDRO_VN, ISTROCHEM_NN, POLUS, breaker, refused, rk, sources


@pytest.mark.parametrize(
    ("kind", "period", "amount"),
    [
        (POLUS, "2020-02-20..2020-02-29", "2.65"),  # 75 A × 0.1077 × 10 × 12/366
        (CMC_NN, "2020-02-20..2020-02-29", "2.66"),  # 75 A × 0.1077 × 10 × 12/365
        (CMC_VN, "2020-02-20..2020-02-29", "779.37"),  # 400 kW × 5.6504 × 10/29
        (ISTROCHEM_NN, "2016-02-20..2016-02-29", "5.41"),  # 75 A × 0.2202 × 10 × 12/366
        (ISTROCHEM_NN | {"metering": "B"}, "2016-02-20..2016-02-29", "5.69"),  # 75 A × 0.2202 × 10/29
        (GEON, "2009-02-19..2009-02-28", "4.89"),  # 14.8738 × 10 × 12/365
    ],
)
def test_a_part_month_counts_as_its_decision_says(clerk, kind, period, amount):
    clerk.connect(kind)
    clerk.use(period, 0, peakKw=0)
    assert clerk.amounts(period, "CAPACITY") == [amount]


def test_a_breaker_swap_cuts_the_capacity_line_and_no_other(clerk):
    connected = clerk.connect(POLUS)
    swapped = clerk.change("swapBreaker", "2020-07-01", breaker=breaker(40))
    clerk.use("2020", 1000)
    first, second = clerk.lines("2020", "CAPACITY")
    assert (first["amount"], second["amount"]) == ("48.47", "77.54")  # 75 A and 120 A × 0.1077 × 6
    assert second["working"] == "3 × 40 A × 0.1077 €/A × 6 months = 77.54 € (0088/2020/E, 2.2)"
    assert {connected, swapped} <= set(sources(second))
    assert len(clerk.lines("2020", "DISTRIBUTION")) == 1


def test_a_change_that_moves_no_price_cuts_no_line(clerk):
    clerk.connect(POLUS)
    clerk.change("changeConnection", "2020-03-17", vulnerable=True)
    clerk.use("2020", 1000)
    assert [line["amount"] for line in clerk.bill("2020")["lines"]] == ["96.93", "55.72", "8.10"]


def test_an_nn_mrk_in_kw_becomes_amperes_rounded_up(clerk):
    clerk.connect(POLUS, breaker=None, mrkKw=50)
    clerk.use("2020", 0)
    assert clerk.amounts("2020", "CAPACITY") == ["294.67"]  # 50 / 0.65818 = 75.97, so 3 × 76 A × 0.1077 × 12


def test_a_substitute_is_billed_as_it_is_under_hydro_gen_and_as_at_least_3x63_under_cmc(clerk):
    for point, kind in (("H", HYDRO_NN), ("C", CMC_NN)):
        clerk.connect(kind, point, since="2021-02-01", breaker=breaker(40, 1, substitute=True))
        clerk.use("2021-02", 0, point)
    assert clerk.amounts("2021-02", "CAPACITY", "H") == ["8.81"]  # 40 × 0.2202
    [line] = clerk.lines("2021-02", "CAPACITY", "C")
    assert (line["amount"], line["clause"]) == ("20.36", "3.2, 3.1.17")  # 189 × 0.1077


def test_above_geons_last_band_amperes_are_not_tripled(clerk):
    clerk.connect(GEON, breaker=breaker(32, 1))
    clerk.use("2009-01", 0)
    assert clerk.amounts("2009-01", "CAPACITY") == ["6.34"]  # 32 × 0.1981


def test_a_household_breaker_beyond_the_bands_has_no_price(clerk):
    clerk.connect(GEON, rate="XD3", breaker=breaker(200))
    clerk.use("2009", 1)
    with refused("PRICE_NOT_ON_RECORD", "3×200 A"):
        clerk.bill("2009")


def test_under_geon_an_rk_moves_only_the_exceedance(clerk):
    clerk.connect(GEON, metering="A", breaker=breaker(100), rk={"kw": 30})
    clerk.use("2009-01", 0, peakKw="31.5")
    assert clerk.charges("2009-01") == {"CAPACITY": "59.50", "RK_EXCEEDANCE": "49.79"}  # 1.5 × 33.1939


def test_the_reserved_transformer_is_prorated_like_capacity(clerk):
    clerk.connect(CMC_VN, since="2020-04-16", rk=rk(950), reservedTransformer=True)
    clerk.use("2020-04-16..2020-04-30", 0, peakKw=0)
    assert clerk.amounts("2020-04", "TRANSFORMER_RESERVATION") == ["127.55"]  # 1 MVA × 255.1 × 15/30


def test_an_export_only_point_needs_no_rk(clerk):
    clerk.connect(HYDRO_VN, rk=None, generator={"installedKw": 100})
    clerk.use("2021-02", 0, peakKw=0, exportPeakKw=99)
    assert clerk.charges("2021-02") == {"GENERATION_CAPACITY": "136.64"}  # 30 kW × 4.5545


def test_an_mrk_in_kw_does_not_lift_a_substitutes_minimum(clerk):
    clerk.connect(POLUS, breaker=breaker(25, substitute=True), mrkKw=16)
    clerk.use("2020-01", 0)
    assert clerk.amounts("2020-01", "CAPACITY") == ["20.36"]
