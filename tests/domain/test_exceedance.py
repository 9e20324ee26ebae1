from tests.support import CMC_NN, CMC_VN, GEON, HYDRO_NN, HYDRO_VN, ISTROCHEM_NN, ISTROCHEM_VN, POLUS, refused, rk


def test_a_line_reads_like_its_clause(clerk):
    clerk.connect(CMC_VN, rk=rk(300, 3))
    clerk.use("2020-01", 0, peakKw="342.5")
    [line] = clerk.lines("2020-01", "RK_EXCEEDANCE")
    assert line["working"] == (
        "Peak 342.5 kW − RK 300 kW = 42.5 kW × 5 × 6780.5000 €/MW = 1440.86 € (0152/2020/E, 1.2.22, 2.1.1)"
    )
    assert (line["quantity"], line["unit"], line["unitPrice"], line["readings"]) == ("42.5", "kW", "33.9025", [])


def test_over_both_limits_the_line_names_its_reading(clerk):
    clerk.connect(HYDRO_VN)
    clerk.use("2021-02", 0, peakKw=1001)
    [line] = clerk.lines("2021-02", "RK_EXCEEDANCE")
    assert line["amount"] == "19949.53"  # 601 × 33.1939
    assert "counted up to the peak" in line["readings"][0]


def test_hydro_gen_rounds_the_excess_to_four_places_and_geon_does_not(clerk):
    # 3×25 A is 16.454482… kW.
    clerk.connect(HYDRO_NN, "H", metering="A")
    clerk.connect(GEON, "G", metering="A")
    clerk.use("2021-02", 0, "H", peakKw=20)
    clerk.use("2009-01", 0, "G", peakKw=20)
    assert clerk.lines("2021-02", "MRK_EXCEEDANCE", "H")[0]["quantity"] == "3.5455"
    assert clerk.lines("2009-01", "MRK_EXCEEDANCE", "G")[0]["quantity"] == "3.545517328"


def test_a_type_c_point_a_household_and_a_temporary_rate_pay_none(clerk):
    clerk.connect(ISTROCHEM_NN, "C")
    clerk.connect(ISTROCHEM_NN, "D", metering="A", rate="D2")
    clerk.connect(ISTROCHEM_VN, "T", rate="X2-D", rk=None)
    for point in "CDT":
        clerk.use("2015-02", 1000, point, peakKw=5000, inductiveKvarh=5000, capacitiveKvarh=5000)
    assert clerk.charges("2015-02", "C").keys() == {"CAPACITY", "DISTRIBUTION", "LOSSES"}
    assert clerk.charges("2015-02", "D").keys() == {"FIXED", "DISTRIBUTION", "LOSSES"}
    assert clerk.charges("2015-02", "T") == {"DISTRIBUTION": "25.53", "LOSSES": "2.28"}


def test_export_with_no_generator_is_charged_by_cmc_and_not_by_istrochem(clerk):
    clerk.connect(CMC_VN, "C")
    clerk.connect(ISTROCHEM_VN, "I")
    clerk.use("2020-01", 0, "C", peakKw=0, exportPeakKw=2)
    clerk.use("2015-02", 0, "I", peakKw=0, exportPeakKw=2)
    assert clerk.amounts("2020-01", "MRK_EXCEEDANCE", "C") == ["237.32"]  # 2 × 15 × 7.9106
    assert clerk.amounts("2015-02", "MRK_EXCEEDANCE", "I") == []


def test_offtake_and_export_over_mrk_have_a_line_each(clerk):
    clerk.connect(ISTROCHEM_VN, rk=rk(1000), generator={"installedKw": 50, "mrkKw": 40})
    clerk.use("2015-02", 0, peakKw=1001, exportPeakKw=42)
    assert clerk.amounts("2015-02", "MRK_EXCEEDANCE") == ["99.58", "199.16"]


def test_a_quoted_decision_prices_a_vn_exceedance_and_not_an_nn_one(clerk):
    clerk.connect(CMC_VN, "V", since="2019-01-01")
    clerk.connect(CMC_NN, "N", since="2019-01-01", metering="A")
    clerk.use("2019-01", 0, "V", peakKw=410)
    clerk.use("2019-01", 0, "N", peakKw=17)
    assert clerk.amounts("2019-01", "RK_EXCEEDANCE", "V") == ["271.68"]  # 10 × 5 × 5.4336
    with refused("PRICE_NOT_ON_RECORD", "0147/2019/E"):
        clerk.bill("2019-01", "N")


def test_becoming_vulnerable_spares_the_reactive_charges_from_that_month(clerk):
    clerk.connect(POLUS, metering="B")
    clerk.change("changeConnection", "2020-02-01", vulnerable=True)
    for month in ("2020-01", "2020-02"):
        clerk.use(month, 0, peakKw=1, capacitiveKvarh=1000)
    assert [(line["from"], line["amount"]) for line in clerk.lines("2020-01..2020-02", "REACTIVE_SUPPLY")] == [
        ("2020-01-01", "39.50")
    ]
