from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from domain.kernel.exact import cents
from tests.support import CMC_NN, CMC_VN, GEON, HYDRO_NN, HYDRO_VN, ISTROCHEM_NN, POLUS, Clerk, refused, rk, sources


def levy(clerk, day, price, code="F"):
    return clerk.do(
        "recordLevy", **{"network": "istrochem", "code": code, "name": code, "from": day, "eurPerMwh": price}
    )


def test_a_period_with_no_supply_is_an_empty_bill(clerk):
    clerk.connect(POLUS)
    assert clerk.bill("2019") == {
        "net": "0.00",
        "netKoruna": None,
        "lines": [],
        "notes": ["Point P has no day of supply in 2019-01-01 to 2019-12-31."],
    }


def test_no_decision_names_all_its_days_before_missing_data_is_looked_for(clerk):
    clerk.connect(ISTROCHEM_NN, since="2015-01-01")
    with refused("NO_DECISION", "2015-01-01 to 2015-01-31, 2017-01-01 to 2017-12-31"):
        clerk.bill("2015..2017")


def test_a_bill_covers_at_most_ten_years(clerk):
    clerk.connect(POLUS)
    with refused("LIMIT_EXCEEDED", "ten years"):
        clerk.bill("2010..2020")


def test_an_amendment_cuts_every_line_and_a_quoted_decision_says_so(clerk):
    clerk.connect(HYDRO_NN, since="2021-01-01")
    clerk.use("2021", 3650)
    lines = clerk.bill("2021")["lines"]
    assert [(line["to"], line["decision"]["number"]) for line in lines] == [
        *[("2021-01-31", "0142/2020/E")] * 3,
        *[("2021-12-31", "0237/2021/E")] * 3,
    ]
    assert "known only from its successor" in lines[0]["readings"][0]


def test_a_disconnection_is_a_source_of_the_lines_that_it_cuts_short(clerk):
    clerk.connect(CMC_NN, rate="C9", metering="NONE", installedWatts=10)
    ended = clerk.do("disconnectPoint", point="P", lastDay="2020-03-10")
    assert ended in sources(clerk.lines("2020", "FIXED")[0])
    assert ended not in sources(clerk.lines("2020-01", "FIXED")[0])


def test_a_levy_starts_with_its_first_price_and_a_repeated_price_cuts_nothing(clerk):
    clerk.connect(ISTROCHEM_NN, since="2016-01-01")
    clerk.use("2016", 3660)
    levy(clerk, "2016-02-01", 3)
    levy(clerk, "2016-07-01", "3.00")
    levy(clerk, "2016-12-01", 10, code="G")
    assert [(line["label"], line["from"], line["amount"]) for line in clerk.lines("2016", "LEVY")] == [
        ("F", "2016-02-01", "10.05"),
        ("G", "2016-12-01", "3.10"),
    ]


def test_a_bill_says_when_the_levy_that_its_decision_names_is_not_on_record(clerk):
    clerk.connect(ISTROCHEM_NN)
    clerk.use("2016", 1)
    assert "A.VII" in clerk.bill("2016")["notes"][0]
    levy(clerk, "2016-01-01", 3)
    assert clerk.bill("2016")["notes"] == []


def test_geons_total_is_also_in_koruna(clerk):
    clerk.connect(GEON, rate="UNMETERED", metering="NONE", breaker=None)
    bill = clerk.bill("2009")
    assert (bill["net"], bill["netKoruna"]) == ("15.93", "479.91")  # 12 × 1.3277, × 30.126
    assert "479.91 Sk" in bill["notes"][0]


def test_a_short_term_connection_pays_per_kwh_only(clerk):
    clerk.connect(GEON, rate="SHORT-TERM", breaker=None)
    clerk.use("2009-01", 1000)
    assert clerk.charges("2009-01") == {
        "DISTRIBUTION": "49.26",
        "LOSSES": "17.40",
        "SYSTEM_SERVICES": "9.36",
        "SYSTEM_OPERATION": "2.72",
    }


def amounts(most):
    return st.decimals(0, most, places=3).map(str)


MONTH = st.fixed_dictionaries(
    {
        "kwh": amounts(300000),
        "peakKw": amounts(1200),
        "inductiveKvarh": amounts(200000),
        "capacitiveKvarh": amounts(900),
    }
)


@given(
    kind=st.sampled_from([(CMC_VN, 2020), (HYDRO_VN, 2022), (POLUS | {"metering": "B"}, 2021)]),
    months=st.lists(MONTH, min_size=12, max_size=12),
    raised_in=st.integers(2, 12),
)
def test_an_a_b_year_is_the_sum_of_its_months_and_its_lines_add_up(new_ledger, kind, months, raised_in):
    point, year = kind
    with new_ledger() as ledger:
        clerk = Clerk(ledger)
        clerk.connect(point)
        if "rk" in point:
            clerk.change("changeRk", f"{year}-{raised_in:02}-01", rk=rk(700))
        for number, month in enumerate(months, 1):
            clerk.use(f"{year}-{number:02}", **month)
        whole = clerk.bill(str(year))
        assert whole["lines"] == [
            line for number in range(1, 13) for line in clerk.bill(f"{year}-{number:02}")["lines"]
        ]
    assert sum(Decimal(line["amount"]) for line in whole["lines"]) == Decimal(whole["net"])
    for line in whole["lines"]:
        assert abs(cents(Decimal(line["quantity"]) * Decimal(line["unitPrice"])) - Decimal(line["amount"])) <= Decimal(
            "0.01"
        )
        assert f"= {line['amount']} € (" in line["working"]
