import pytest

from tests.support import CMC_VN, HYDRO_VN, ISTROCHEM_VN, POLUS, refused, sources


def transformer(kva=400, kv=22, sheets="NEW", percent=0, **more):
    return {"kva": kva, "primaryKv": kv, "sheets": sheets, "lossPercent": percent, **more}


def tg_of(clerk, period):
    [line] = clerk.lines(period, "POWER_FACTOR")
    return line["working"].partition(":")[0].rpartition(" = ")[2]


def test_losses_raise_every_kwh_and_not_the_peak(clerk):
    clerk.do(
        "recordLevy", **{"network": "istrochem", "code": "F", "name": "Fund", "from": "2015-01-01", "eurPerMwh": 3}
    )
    clerk.connect(ISTROCHEM_VN, transformer=transformer(percent=3))
    clerk.use("2015-02", 100000, peakKw=400)
    # 103 000 kWh × 0.009958, × 0.002279 and × 0.003
    assert clerk.charges("2015-02") == {
        "CAPACITY": "1840.20",
        "DISTRIBUTION": "1025.67",
        "LOSSES": "234.74",
        "LEVY": "309.00",
    }


@pytest.mark.parametrize(
    ("given", "tg"),
    [
        (transformer(), "0.938"),  # (5000 + 4383) / 10 000
        (transformer(kva=629), "0.938"),
        (transformer(kv=35), "0.997"),  # 4968
        (transformer(kva=2500, kv=6, sheets="OLD"), "5.643"),  # no figure at 2500 kVA, so that of 1600: 51 428
        (transformer(kva=249), "0.500"),
        (transformer(operatorOwned=True), "0.500"),
    ],
)
def test_no_load_losses_come_from_the_next_lower_rating(clerk, given, tg):
    clerk.connect(HYDRO_VN, transformer=given)
    clerk.use("2021-02", 10000, peakKw=1, inductiveKvarh=5000)
    assert tg_of(clerk, "2021-02") == tg


def test_cmcs_figures_count_24_times_and_by_days_in_a_part_month(clerk):
    clerk.connect(CMC_VN, since="2020-04-21", transformer=transformer())
    clerk.use("2020-04-21..2020-04-30", 10000, peakKw=1, inductiveKvarh=5000)
    assert tg_of(clerk, "2020-04") == "0.646"  # (5000 + 183 × 24 × 10/30) / 10 000


def test_a_voltage_that_the_table_lacks_is_no_zero(clerk):
    clerk.connect(HYDRO_VN, transformer=transformer(kv=20))
    clerk.use("2021-02", 10000, peakKw=1, inductiveKvarh=5000)
    with refused("PRICE_NOT_ON_RECORD", "20 kV"):
        clerk.bill("2021-02")


def test_under_hydro_gen_a_check_holds_until_a_later_one_fails(clerk):
    clerk.connect(HYDRO_VN, transformer=transformer())
    passed = clerk.do("recordCapacitorCheck", point="P", deliveredOn="2021-02-28", phaseAmps=[6, 6, 6])
    clerk.do("recordCapacitorCheck", point="P", deliveredOn="2022-11-01", phaseAmps=[6, "5.9", 6])
    for month in ("2021-02", "2022-11", "2022-12"):
        clerk.use(month, 10000, peakKw=1, inductiveKvarh=5000)
    assert [tg_of(clerk, month) for month in ("2021-02", "2022-11", "2022-12")] == ["0.938", "0.500", "0.938"]
    assert passed in sources(clerk.lines("2022-11", "POWER_FACTOR")[0])


def test_only_a_vn_point_behind_a_transformer_takes_one_and_a_check(clerk):
    with refused("INVALID_INPUT", "Only a VN point"):
        clerk.connect(POLUS, transformer=transformer())
    clerk.connect(CMC_VN)
    with refused("INVALID_INPUT", "not metered behind a transformer"):
        clerk.do("recordCapacitorCheck", point="P", deliveredOn="2020-02-01", phaseAmps=[6, 6, 6])
    clerk.change("changeConnection", "2020-02-01", transformer=transformer())
    with refused("INVALID_INPUT", "3 phases"):
        clerk.do("recordCapacitorCheck", point="P", deliveredOn="2020-02-01", phaseAmps=[])


def test_a_check_delivered_before_the_connection_counts_from_the_first_month(clerk):
    clerk.connect(CMC_VN, transformer=transformer())
    clerk.do("recordCapacitorCheck", point="P", deliveredOn="2019-12-20", phaseAmps=[6, 6, 6])
    clerk.use("2020-01", 10000, peakKw=1, inductiveKvarh=5000)
    assert tg_of(clerk, "2020-01") == "0.500"
