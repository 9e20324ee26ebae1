import pytest

from tests.support import CMC_NN, CMC_VN, HYDRO_NN, HYDRO_VN, ISTROCHEM_VN, rk


def monthly(clerk, period, point="P"):
    return {kind: amount for kind, amount in clerk.charges(period, point).items() if "CAPACITY" in kind}


@pytest.mark.parametrize(
    ("plant", "charges"),
    [
        ({"installedKw": 1001}, {"CAPACITY": "2260.16", "GENERATION_CAPACITY": "1700.77"}),  # 300.3, so 301 × 5.6504
        ({"installedKw": 1001, "operatorOwned": True}, {"CAPACITY": "2260.16"}),
        ({"installedKw": 1333, "operatorOwned": True}, {"CAPACITY": "2260.16"}),  # 400 kW each: a tie
        ({"installedKw": 1334, "operatorOwned": True}, {"GENERATION_CAPACITY": "2265.81"}),  # 401 × 5.6504
        ({"installedKw": 5000, "kind": "HYDRO"}, {"CAPACITY": "2260.16"}),
        ({"installedKw": 5001, "kind": "HYDRO"}, {"CAPACITY": "2260.16", "GENERATION_CAPACITY": "8481.25"}),  # 1501 kW
        ({"installedKw": 9000, "kind": "ANCILLARY_ONLY"}, {"CAPACITY": "2260.16"}),
    ],
)
def test_a_plant_under_cmc(clerk, plant, charges):
    clerk.connect(CMC_VN, generator=plant)
    clerk.use("2020-01", 0, peakKw=0)
    assert monthly(clerk, "2020-01") == charges


def test_an_nn_plant_pays_the_price_per_kw_from_the_day_it_is_added(clerk):
    clerk.connect(CMC_NN)
    clerk.change("changeConnection", "2020-07-01", generator={"installedKw": 10})
    clerk.use("2020", 0)
    assert monthly(clerk, "2020") == {"CAPACITY": "96.93", "GENERATION_CAPACITY": "8.87"}  # 3 kW × 0.4929 × 6


def test_hydro_gen_compares_an_nn_plant_with_the_breakers_kw(clerk):
    clerk.connect(HYDRO_NN, generator={"installedKw": 54})  # 16.2 kW against 16.45
    clerk.change("changeConnection", "2021-03-01", generator={"installedKw": 55})
    clerk.use("2021-02..2021-03", 0)
    assert monthly(clerk, "2021-02..2021-03") == {"CAPACITY": "16.52", "GENERATION_CAPACITY": "15.80"}  # 16.5 × 0.9574


def test_cmc_adds_up_one_producers_plants_before_it_rounds_or_exempts(clerk):
    for point in ("A", "B"):
        clerk.connect(CMC_VN, point, generator={"installedKw": 2501, "kind": "HYDRO"})
        clerk.use("2020-01", 0, point, peakKw=0)
    clerk.connect(CMC_VN, "C", customer="another", generator={"installedKw": 2501, "kind": "HYDRO"})
    clerk.use("2020-01", 0, "C", peakKw=0)
    billed = [[line["quantity"] for line in clerk.lines("2020-01", "GENERATION_CAPACITY", point)] for point in "ABC"]
    assert billed == [["751"], ["750"], []]  # 30 % of 5002 kW is 1501


def test_a_third_partys_plant_further_down_is_billed_in_addition(clerk):
    clerk.connect(HYDRO_VN, rk=rk(200), subNetwork=True, downstreamGenerator={"installedKw": 1000, "mrkKw": 500})
    clerk.use("2021-02", 0, peakKw=0)
    assert monthly(clerk, "2021-02") == {"CAPACITY": "910.90", "GENERATION_CAPACITY": "1366.35"}  # 300 kW × 4.5545


def test_a_false_declaration_is_back_billed_by_retracting_it(clerk):
    clerk.connect(CMC_VN, generator={"installedKw": 100})
    exempt = {"installedKw": 100, "kind": "ANCILLARY_ONLY"}
    declared = clerk.change("changeConnection", "2021-01-01", generator=exempt, requestedOn="2021-01-10")
    clerk.use("2021-01", 0, peakKw=0)
    assert clerk.amounts("2021-01", "GENERATION_CAPACITY") == []
    clerk.retract(declared)
    assert clerk.amounts("2021-01", "GENERATION_CAPACITY") == ["169.51"]  # 30 kW × 5.6504


def test_istrochem_has_no_charge_on_plants(clerk):
    clerk.connect(ISTROCHEM_VN, generator={"installedKw": 9000})
    clerk.use("2015-02", 0, peakKw=0)
    assert monthly(clerk, "2015-02") == {"CAPACITY": "1840.20"}
