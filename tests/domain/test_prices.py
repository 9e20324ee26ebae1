"""Levies by group, and price lists."""

import pytest

from tests.support import refused, sources
from tests.today import DECISION, PARK, SHOP, WORKS, levy, price_list


@pytest.fixture
def shop(park):
    """It uses 10 kWh a day in 2025."""
    park.connect(SHOP)
    park.use("2025", 3650)
    return park


def spans(clerk, period, kind):
    return [(line["from"], line["to"], line["amount"]) for line in clerk.lines(period, kind)]


def test_a_levy_has_no_line_before_its_first_price_and_no_gap_after_it(shop):
    levy(shop, "2025-02-01", 10, to="2025-02-28")
    assert spans(shop, "2025-01..2025-02", "LEVY") == [("2025-02-01", "2025-02-28", "2.80")]
    with refused("PRICE_NOT_ON_RECORD", "Levy TPS has no price on record for 2025-03-01 to 2025-03-31"):
        shop.bill("2025-03")


def test_a_price_that_gave_way_does_not_come_back_when_the_later_one_ends(shop):
    levy(shop, "2025-01-01", 10)
    levy(shop, "2025-02-01", 20, to="2025-02-28")
    with refused("PRICE_NOT_ON_RECORD"):
        shop.bill("2025-03")


def test_a_group_never_falls_back_on_the_ordinary_price_nor_the_other_way(shop):
    levy(shop, "2025-01-01", 10, group="2")
    with refused("PRICE_NOT_ON_RECORD", "Levy TPS has"):
        shop.bill("2025-01")
    levy(shop, "2025-01-01", 20)
    shop.change("assignLevy", "2025-02-01", code="TPS", group="3")
    with refused("PRICE_NOT_ON_RECORD", "TPS in group 3"):
        shop.bill("2025-02")


def test_groups_and_exemptions_cut_only_their_own_levy_and_are_traced(shop):
    levy(shop, "2025-01-01", 10)
    levy(shop, "2025-01-01", 5, group="2")
    levy(shop, "2025-01-01", 1, "NJF")
    grouped = shop.change("assignLevy", "2025-02-01", code="TPS", group="2")
    shop.change("assignLevy", "2025-03-01", code="TPS", exempt=True)
    shop.change("assignLevy", "2025-04-01", code="TPS")
    assert spans(shop, "2025-01..2025-04", "LEVY") == [
        ("2025-01-01", "2025-04-30", "1.20"),
        ("2025-01-01", "2025-01-31", "3.10"),
        ("2025-02-01", "2025-02-28", "1.40"),
        ("2025-04-01", "2025-04-30", "3.00"),
    ]
    bill = shop.bill("2025-01..2025-04")
    assert [grouped in sources(line) for line in bill["lines"]] == [False] * 5 + [True, False]
    assert bill["notes"] == ["2025-03-01 to 2025-03-31: The customer is exempt from levy TPS."]


def test_two_levies_are_assigned_on_one_day_and_the_later_of_one_code_holds(shop):
    for code in ("TPS", "NJF"):
        levy(shop, "2025-01-01", 10, code)
        shop.change("assignLevy", "2025-01-01", code=code, exempt=True)
    shop.change("assignLevy", "2025-01-01", code="TPS", group="2")
    assert shop.terms("2025-01-01", "levies { code group exempt }")["levies"] == [
        {"code": "NJF", "group": None, "exempt": True},
        {"code": "TPS", "group": "2", "exempt": False},
    ]


def test_a_handover_that_is_recorded_late_does_not_pass_an_exemption_on(shop):
    levy(shop, "2025-01-01", 10)
    exemption = shop.change("assignLevy", "2025-06-01", code="TPS", exempt=True)
    shop.change("changeCustomer", "2025-04-01", customer="next")
    assert shop.amounts("2025-06", "LEVY") == ["3.00"]
    assert [sources(each) for each in shop.findings("IRREGULAR_CHANGE", "2025-12-31")] == [[exemption]]
    assert "customer-1" not in str(shop.as_customer("next").point("history { edges { node { data } } }"))


def test_only_a_plain_price_runs_on_through_its_repetition(shop):
    for code, more in (("OLD", {}), ("TPS", {"withElectricityOnly": True})):
        levy(shop, "2025-01-01", 10, code, **more)
        levy(shop, "2025-02-01", 10, code, **more)
    shop.change("assignPriceList", "2025-01-01", code="SHOPS")
    assert shop.amounts("2025-01..2025-02", "LEVY") == ["5.90", "3.10", "2.80"]


def test_a_price_list_cuts_its_own_lines_and_those_of_the_levies_that_go_with_it(shop):
    levy(shop, "2025-01-01", 10, withElectricityOnly=True)
    price_list(shop, "2025-01-01", {"total": 200}, "DEAR")
    price_list(shop, "2025-02-15", {"total": 110}, monthlyFee=7)
    for day, code in (("2025-02-01", "SHOPS"), ("2025-03-01", "DEAR"), ("2025-04-01", None)):
        shop.change("assignPriceList", day, code=code)
    period = "2025-01..2025-04"
    assert shop.amounts(period, "ELECTRICITY") == ["14.00", "15.40", "62.00"]
    assert shop.amounts(period, "ELECTRICITY_FEE") == ["1.50", "3.50"]
    assert spans(shop, period, "LEVY") == [("2025-02-01", "2025-03-31", "5.90")]
    assert shop.amounts(period, "DISTRIBUTION") == ["36.00"]


def test_a_day_after_a_lists_end_has_no_price(shop):
    price_list(shop, "2025-01-01", {"total": 90}, to="2025-01-30")
    shop.change("assignPriceList", "2025-01-01", code="SHOPS")
    with refused("PRICE_NOT_ON_RECORD", "SHOPS has no price on record for 2025-01-31"):
        shop.bill("2025-01")


def test_electricity_has_the_transformers_losses_and_stays_out_of_the_power_factor(park):
    transformer = {"kva": 400, "primaryKv": 22, "sheets": "NEW", "lossPercent": 4, "operatorOwned": True}
    park.connect(WORKS, transformer=transformer)
    park.use("2025-01", 10000, peakKw=100, inductiveKvarh=6000)
    before = park.charges("2025-01")
    park.change("assignPriceList", "2025-01-01", code="SHOPS")
    assert park.charges("2025-01") == before | {"ELECTRICITY": "1040.00", "ELECTRICITY_FEE": "3.00"}
    assert "POWER_FACTOR" in before


def test_a_profile_is_split_into_bands_on_each_side_of_a_new_price(park):
    park.connect(SHOP, metering="A")
    park.load("2025-01-01T00:00:00+01:00", [1] * 192)
    park.change("recordLowTariffHours", "2025-01-01", windows=[{"from": "22:00", "to": "06:00"}])
    price_list(park, "2025-01-01", {"vt": 1000, "nt": 500})
    price_list(park, "2025-01-02", {"vt": 2000, "nt": 250})
    park.change("assignPriceList", "2025-01-01", code="SHOPS")
    assert park.amounts("2025-01-01..2025-01-02", "ELECTRICITY") == ["16.00", "4.00", "32.00", "2.00"]


def test_an_unmetered_point_pays_only_the_fee_and_its_bill_says_so(park):
    park.connect(SHOP, metering="NONE", rate="C9", breaker=None)
    park.change("assignPriceList", "2025-01-01", code="SHOPS")
    assert park.charges("2025-01") == {"FIXED": "1.50", "ELECTRICITY_FEE": "3.00"}
    assert "bills no kWh" in park.bill("2025-01")["notes"][0]


def test_a_corrected_price_is_a_cause_and_the_earlier_bill_stays(shop):
    shop.change("assignPriceList", "2025-01-01", code="SHOPS")
    invoice, before = shop.invoice("2025-01"), shop.head
    corrected = price_list(shop, "2024-01-01", {"total": 90}, monthlyFee=3)
    outstanding = shop.document(invoice, "outstanding { causes { net events { position } } }")["outstanding"]
    assert outstanding["causes"] == [{"net": "-3.10", "events": [{"position": corrected}]}]
    assert shop.charges("2025-01", position=before)["ELECTRICITY"] == "31.00"


def test_a_customer_sees_and_may_assume_only_the_lists_that_they_have_been_on(shop):
    price_list(shop, "2025-01-01", {"total": 50}, "SECRET")
    shop.change("assignPriceList", "2025-02-01", code="SHOPS")
    what_if = 'bill(from: "2025-01-01", to: "2025-01-31", assume: {priceList: "%s"}) { net }'
    assert [shop.point(what_if % code)["bill"]["net"] for code in ("SHOPS", "SECRET")] == ["61.40", "42.90"]
    tenant = shop.as_customer("customer-1")
    assert tenant.ask('{ network(id: "park") { priceLists { code } } }')["network"]["priceLists"] == [{"code": "SHOPS"}]
    with refused("NOT_FOUND"):
        tenant.point(what_if % "SECRET")


PRICE = {"network": PARK, "code": "X", "name": "X", "from": "2025-02-01"}
AT_P = {"point": "P", "from": "2025-02-01"}


@pytest.mark.parametrize(
    ("mutation", "given", "code", "field"),
    [
        ("recordLevy", PRICE | {"eurPerMwh": 1, "to": "2025-01-31"}, "INVALID_INPUT", "to"),
        ("recordLevy", PRICE | {"eurPerMwh": 1, "group": " "}, "INVALID_INPUT", "group"),
        ("recordPriceList", PRICE | {"eurPerMwh": {"vt": 1}}, "INVALID_INPUT", "eurPerMwh"),
        ("recordPriceList", PRICE | {"eurPerMwh": {"total": -1}}, "INVALID_INPUT", "eurPerMwh.total"),
        ("recordPriceList", PRICE | {"eurPerMwh": {"total": 1}, "monthlyFee": -1}, "INVALID_INPUT", "monthlyFee"),
        ("recordPriceList", PRICE | {"eurPerMwh": {"total": 1}, "to": "2025-01-31"}, "INVALID_INPUT", "to"),
        ("recordPriceList", PRICE | {"eurPerMwh": {"total": 1}, "network": "none"}, "NOT_FOUND", "network"),
        ("recordVatRate", {"from": "2025-01-01", "percent": 1, "network": "none"}, "NOT_FOUND", "network"),
        ("assignPriceList", AT_P | {"code": "SHOP"}, "NOT_FOUND", "code"),
        ("assignPriceList", AT_P | {"code": "SHOPS", "point": "none"}, "NOT_FOUND", "point"),
        ("assignPriceList", AT_P | {"code": "SHOPS", "from": "2023-12-01"}, "INVALID_INPUT", "from"),
        ("assignLevy", AT_P | {"code": "tps", "exempt": True}, "NOT_FOUND", "code"),
        ("assignLevy", AT_P | {"code": "TPS", "group": "2", "exempt": True}, "INVALID_INPUT", "exempt"),
        ("assignLevy", AT_P | {"code": "TPS", "from": "2025-02-02"}, "INVALID_INPUT", "from"),
        ("changeConnection", AT_P | {"billing": "MONTHLY", "from": "2025-02-02"}, "INVALID_INPUT", "from"),
        ("changeConnection", AT_P | {"billing": "YEARLY", "metering": "A"}, "INVALID_INPUT", "billing"),
    ],
)
def test_bad_input_is_refused_by_its_field(shop, mutation, given, code, field):
    levy(shop, "2025-01-01", 1)
    with refused(code, field=field):
        shop.do(mutation, **given)


def test_a_new_tenant_never_sees_the_price_that_they_inherited_for_a_moment(park):
    park.connect(SHOP)
    price_list(park, "2024-01-01", {"total": "77.77"}, "SECRET")
    price_list(park, "2025-02-01", {"total": 101})
    levy(park, "2024-01-01", 1)
    levy(park, "2024-01-01", "1.2345", group="acme")
    park.change("assignPriceList", "2024-01-01", code="SECRET")
    park.change("changeCustomer", "2025-02-01", customer="next")
    inherited = park.use("2025-02", 1000)
    park.change("assignPriceList", "2025-02-01", code="SHOPS")
    number = park.invoice("2025-02")["number"]
    tenant, days, then = park.as_customer("next"), 'from: "2025-02-01", to: "2025-02-28"', f"{{position: {inherited}}}"
    steps = "{ bill { lines { working } } lines { before { working } } event { summary } }"
    seen = tenant.ask(f"""{{
      then: network(id: "park", asOf: {then}) {{ priceLists {{ code }} }}
      network(id: "park") {{ priceLists {{ from }} levies {{ group }} }}
      supplyPoint(id: "P") {{ replay({days}) {steps} }}
      invoice(number: "{number}") {{ replay {steps} }}
    }}""")
    assert "101 €/MWh" in str(seen)
    assert "77.77" not in str(seen)
    assert seen["then"] == {"priceLists": [{"code": "SHOPS"}]}
    assert seen["network"] == {"priceLists": [{"from": "2025-02-01"}], "levies": [{"group": None}]}
    for asked in (f"bill({days}) {{ net }}", f"advice({days}) {{ net }}"):
        with refused("FORBIDDEN"):
            tenant.ask(f'{{ supplyPoint(id: "P", asOf: {then}) {{ {asked} }} }}')
    with refused("FORBIDDEN"):
        tenant.point(f"billDifference({days}, since: {then}) {{ net }}")


def test_a_code_or_a_group_in_another_case_is_refused(shop):
    levy(shop, "2024-01-01", 1, group="heavy")
    with refused("CONFLICT", "SHOPS is on record"):
        price_list(shop, "2025-01-01", {"total": 150}, "shops")
    with refused("CONFLICT", "heavy is on record"):
        levy(shop, "2025-01-01", 2, group="Heavy")


def test_the_run_warns_of_a_price_list_that_a_disconnection_ended(park):
    park.connect(SHOP)

    def warnings():
        due = park.ask(
            '{ dueInvoices(input: {network: "park", from: "2025-03-01", to: "2025-03-31"}) { due { warnings } } }'
        )
        return due["dueInvoices"]["due"][0]["warnings"]

    park.change("assignPriceList", "2025-01-01", code="SHOPS")
    park.do("disconnectPoint", point="P", lastDay="2025-01-31")
    park.connect(SHOP, since="2025-03-01", billing="MONTHLY")
    park.use("2025-01", 100)
    park.use("2025-03", 100)
    assert "price list SHOPS ended with the disconnection" in warnings()[0]
    park.change("assignPriceList", "2025-03-01", code=None)
    assert warnings() == []


def test_a_note_that_takes_all_the_electricity_back_is_still_about_electricity(shop):
    shop.change("assignPriceList", "2025-01-01", code="SHOPS")
    number = shop.invoice("2025-01")["number"]
    shop.change("changeCustomer", "2025-01-01", customer="next")
    assert shop.issue("correctInvoice", "bundled", number=number, reason="Late handover") == {"bundled": True}


def test_a_levy_can_spare_household_rates_and_the_bill_says_so(park):
    homes = '\n[parts.A.rates.D1]\nclause = "IV"\nvoltage = "NN"\nkind = "household"\ndistribution = "0.03 €/kWh"'
    park.do("recordDecision", toml=DECISION + homes + '\nper_point = "1 €/month"', reason="With households")
    levy(park, "2025-01-01", 10, "EXCISE", sparesHouseholds=True)
    for point, rate in (("SHOP", "C2"), ("HOME", "D1")):
        park.connect(SHOP, point, rate=rate)
        park.use("2025-01", 1000, point)
    assert [park.amounts("2025-01", "LEVY", point) for point in ("SHOP", "HOME")] == [["10.00"], []]
    assert "A household does not pay levy EXCISE" in str(park.bill("2025-01", "HOME")["notes"])


def test_each_change_of_who_pays_a_levy_is_warned_of(park):
    levy(park, "2024-01-01", 10, withElectricityOnly=True, sparesHouseholds=True)
    levy(park, "2024-01-01", 10, "OTHER")
    later = {"network": PARK, "eurPerMwh": 10, "from": "2025-01-01"}
    everyone, households = park.warnings("recordLevy", code="TPS", name="TPS", **later)
    assert (everyone.endswith("everyone would."), households.endswith("they would.")) == (True, True)
    [spared] = park.warnings("recordLevy", code="OTHER", name="OTHER", sparesHouseholds=True, **later)
    assert spared.endswith("they would not.")
