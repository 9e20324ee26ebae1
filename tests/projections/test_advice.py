from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from domain.contracts.changes import RkChanged
from domain.contracts.connection import Rk
from domain.contracts.rules.rk import rk_change
from domain.kernel.grid import RkType
from infra.ledger import Ledger
from tests.support import (
    CMC_NN,
    CMC_VN,
    GEON,
    HYDRO_NN,
    ISTROCHEM_NN,
    ISTROCHEM_VN,
    POLUS,
    Clerk,
    breaker,
    days,
    refused,
    rk,
)

OPTIONS = "kind description rate net saving schedule { from rk { type kw amps } }"
WHAT_IF = """query($first: Date!, $last: Date!, $assume: Assumption) { supplyPoint(id: "P") {
  bill(from: $first, to: $last, assume: $assume) { net notes lines { kind amount } } } }"""


def what_if(clerk, period, **assume):
    first, last = days(period)
    return clerk.ask(WHAT_IF, first=first, last=last, assume=assume)["supplyPoint"]["bill"]


def advice(clerk, period, fields=OPTIONS):
    first, last = days(period)
    return clerk.point(f'advice(from: "{first}", to: "{last}") {{ {fields} }}')["advice"]


def load(clerk, year, peaks, point="P", first=1):
    for month, peak in enumerate(peaks, first):
        clerk.use(f"{year}-{month:02}", 1000, point, peakKw=peak, inductiveKvarh=600)


@pytest.mark.parametrize(
    ("kind", "assume"),
    [
        (POLUS, {"rate": "C3"}),
        (POLUS, {"rate": "C1", "breaker": breaker(16, 1)}),
        (POLUS | {"metering": "A"}, {"rk": {"kw": 10}}),
        (CMC_VN, {"rk": rk(250, 3)}),
    ],
)
def test_a_what_if_is_the_bill_of_a_point_that_had_those_terms(clerk, kind, assume):
    clerk.connect(kind)
    clerk.connect(kind | assume, "TWIN")
    if "breaker" in assume:
        clerk.change("swapBreaker", "2020-02-01", breaker=breaker(63))
    for point in ("P", "TWIN"):
        load(clerk, 2020, [12, 300], point)
    head, found = clerk.head, what_if(clerk, "2020-01..2020-02", **assume)
    assert found["lines"] == [
        {"kind": x["kind"], "amount": x["amount"]} for x in clerk.bill("2020-01..2020-02", "TWIN")["lines"]
    ]
    assert (found["notes"][0].startswith("What it would have been with"), clerk.head) == (True, head)
    assert clerk.bill("2020-01..2020-02")["net"] != found["net"]


@pytest.mark.parametrize(
    ("assume", "code", "saying"),
    [
        ({"rate": "C22"}, "INVALID_INPUT", "has no rate C22"),
        ({"rate": "C2"}, "INVALID_INPUT", "is for NN"),
        ({"breaker": breaker(25)}, "INVALID_INPUT", "no main breaker"),
        ({"rk": rk(199)}, "AGAINST_DECISION", "between 200 and 1000"),
        ({"rk": rk(-1)}, "INVALID_INPUT", "assume.rk.kw"),
    ],
)
def test_a_what_if_that_could_not_have_been_is_refused(clerk, assume, code, saying):
    clerk.connect(CMC_VN)
    load(clerk, 2020, [300])
    with refused(code, saying):
        what_if(clerk, "2020-01", **assume)


@pytest.mark.parametrize(
    ("kind", "year", "low", "high", "break_even"),
    [(ISTROCHEM_NN, "2016", "D1", "D2", 1327), (GEON, "2009", "XD1M", "XD1V", 1263)],
)
def test_households_rates_break_even_where_the_regulator_says(clerk, kind, year, low, high, break_even):
    clerk.connect(kind, rate=low)
    savings = []
    for kwh in (break_even - 2, break_even, break_even + 2):
        clerk.use(year, kwh, reason="Again")
        best = advice(clerk, year)[0]
        assert (best["rate"], f"over {break_even} kWh a year" in best["description"]) == (high, True)
        savings.append(Decimal(best["saving"]))
    assert savings[0] < 0 < savings[2]
    assert abs(savings[1]) <= Decimal("0.02")


def test_other_rates_are_of_the_class_and_meter_and_not_reserved_for_another_use(clerk):
    clerk.connect(CMC_NN)
    clerk.use("2020", 50000)
    assert [option["rate"] for option in advice(clerk, "2020")] == ["C3", "C1"]
    clerk.use("2020", {"vt": 10000, "nt": 40000}, reason="Two bands")
    found = advice(clerk, "2020")
    assert {option["rate"] for option in found} == {"C1", "C3", "C4", "C5", "C6"}
    assert [option["net"] for option in found] == sorted(
        (what_if(clerk, "2020", rate=o["rate"])["net"] for o in found), key=Decimal
    )


@settings(max_examples=8)
@given(
    st.sampled_from(
        [
            (CMC_VN | {"mrkKw": 40, "rk": rk(40)}, 2020, [{"type": each.value} for each in RkType]),
            (CMC_VN | {"mrkKw": 40, "rk": rk(40), "generator": {"installedKw": 130}}, 2020, [{"type": "MONTHLY"}]),
            (CMC_NN | {"metering": "A", "breaker": breaker(63)}, 2020, [{}]),
            (HYDRO_NN | {"metering": "A", "breaker": breaker(63)}, 2022, [{}]),
        ]
    ),
    st.lists(st.decimals(0, 45, places=1), min_size=6, max_size=6),
)
def test_the_best_constant_rk_of_each_type_is_that_of_a_search_through_all(new_ledger, case, peaks):
    (kind, year, types), period = case, f"{case[1]}-01..{case[1]}-06"
    with new_ledger() as ledger:
        clerk = Clerk(ledger)
        clerk.connect(kind)
        load(clerk, year, map(str, peaks))
        constants = [each for each in advice(clerk, period) if each["kind"] == "CONSTANT_RK"]
        for shape in types:
            sizes = range(8, 41) if shape else range(9, 42)
            least = min(Decimal(what_if(clerk, period, rk=shape | {"kw": kw})["net"]) for kw in sizes)
            offered = [
                o["net"]
                for o in constants
                if (step := o["schedule"][0]["rk"])["type"] == shape.get("type") and step["kw"]
            ]
            assert Decimal(offered[0] if offered else clerk.bill(period)["net"]) == least


def cheapest_by_trying_all(clerk, year, months, sizes):
    """Every sequence that the change rules let through, from the terms that the first month found."""
    choices = [Rk(rk_type, kw) for rk_type, kw in product(RkType, sizes)]
    costs = {
        (month, each): Decimal(what_if(clerk, f"{year}-{month:02}", rk=rk(each.kw, each.type.months))["net"])
        for month, each in product(months, choices)
    }
    with clerk.ledger.session() as session:
        contract = session.at().contract("P")

    def least(terms, rest):
        if not rest:
            return 0
        day, totals = date(year, rest[0], 1), []
        tariff = contract.network.tariff(terms.rate, day)
        for choice in choices:
            fact = RkChanged(point="P", day=day, rk=choice)
            if choice == terms.rk or not list(rk_change(fact, terms, tariff)):
                totals.append(costs[rest[0], choice] + least(fact.apply(terms, 1, tariff.part), rest[1:]))
        return min(totals)

    return least(contract.terms_on(date(year, months[0] - 1, 1)), months)


@settings(max_examples=8)
@given(
    st.sampled_from([(CMC_VN, 2020), (ISTROCHEM_VN | {"from": "2016-01-01"}, 2016)]),
    st.sampled_from([12, 3, 1]),
    st.lists(st.sampled_from([0, 1, 2, 3, 4, 5]), min_size=5, max_size=5),
)
def test_the_cheapest_schedule_is_that_of_a_search_through_all_and_can_be_recorded(new_ledger, case, months, peaks):
    (kind, year), period = case, f"{case[1]}-03..{case[1]}-07"
    with new_ledger() as ledger:
        clerk = Clerk(ledger)
        clerk.connect(kind, mrkKw=4, rk=rk(3, months))
        load(clerk, year, peaks, first=3)
        least = cheapest_by_trying_all(clerk, year, [3, 4, 5, 6, 7], [1, 2, 3, 4])
        found = advice(clerk, period)
        schedule = next((each for each in found if each["kind"] == "RK_SCHEDULE"), None)
        if schedule is None:
            assert least in [Decimal(each["net"]) for each in (*found, clerk.bill(period))]
            return
        for step in schedule["schedule"]:
            clerk.change("changeRk", step["from"], rk=step["rk"])
        assert Decimal(schedule["net"]) == least == Decimal(clerk.bill(period)["net"])


def test_a_paid_exceedance_can_beat_a_higher_rk_and_the_advice_says_from_when(new_database):
    with Ledger(new_database("sqlite"), lambda: datetime(2021, 1, 10, tzinfo=UTC)) as ledger:
        clerk = Clerk(ledger)
        clerk.do("recordDecision", bundled="0152/2020/E")
        clerk.connect(CMC_VN, rk=rk(600))
        load(clerk, 2020, [300] * 11 + [590])
        fields = f"powerFactorCost exceedanceCost caveat options {{ earliest {OPTIONS} }}"
        review = clerk.point(f'review(from: "2020-01-01", to: "2020-12-31") {{ {fields} }}')["review"]
        assert (review["powerFactorCost"], review["exceedanceCost"]) == (clerk.charges("2020")["POWER_FACTOR"], "0.00")
    constants = {o["schedule"][0]["rk"]["type"]: o for o in review["options"] if o["kind"] == "CONSTANT_RK"}
    assert constants["TWELVE_MONTH"]["description"] == "In hindsight: an RK of 300 kW (12-month) throughout."
    assert [constants[name]["earliest"] for name in ("TWELVE_MONTH", "MONTHLY")] == ["2022-01-01", "2021-02-01"]
    assert (review["options"][0]["kind"], "hindsight" in review["caveat"]) == ("RK_SCHEDULE", True)


def test_a_customer_gets_advice_only_for_their_own_days(clerk):
    clerk.connect(POLUS)
    clerk.change("changeCustomer", "2020-07-01", customer="next")
    clerk.use("2020", 50000)
    assert advice(clerk.as_customer("next"), "2020-07..2020-12", "rate")[0] == {"rate": "C3"}
    with refused("FORBIDDEN"):
        advice(clerk.as_customer("next"), "2020")


def test_the_command_line_has_what_ifs_and_advice(clerk, cli):
    clerk.connect(CMC_VN)
    load(clerk, 2020, [300])
    url, january = str(clerk.ledger.engine.url), ("P", "--from", "2020-01-01", "--to", "2020-01-31")
    assert "with RK 300 kW (3-month)" in cli("bill", *january, "--rk", "300/3", url=url).stdout
    assert "is not a breaker" in cli("bill", *january, "--breaker", "big", url=url).stderr
    printed = cli("advice", *january, url=url).stdout
    assert all(part in printed for part in ("The poor power factor cost", "300 kW (12-month)", "This is hindsight"))


@pytest.mark.parametrize(
    ("kind", "peaks", "cut", "net"),
    [
        (
            CMC_VN | {"mrkKw": 800, "rk": rk(500)},
            [300, 310, 600, 200, 180, 420],
            ("changeMrk", {"kw": 450}),
            "14036.21",
        ),
        (
            POLUS | {"metering": "A", "breaker": breaker(400)},
            [20, 25, 30, 20, 20, 30],
            ("swapBreaker", {"breaker": breaker(63), "override": "Agreed"}),
            "1038.26",
        ),
    ],
)
def test_a_schedule_lowers_the_rk_on_the_day_that_the_mrk_is_cut(clerk, kind, peaks, cut, net):
    clerk.connect(kind)
    clerk.change(cut[0], "2020-04-01", **cut[1])
    for month, peak in enumerate(peaks, 1):
        clerk.use(f"2020-{month:02}", 100 * peak, peakKw=peak)
    best = advice(clerk, "2020-01..2020-06", "net earliest")[0]
    assert (best["net"], bool(best["earliest"])) == (net, True)
