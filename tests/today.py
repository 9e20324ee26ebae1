"""A network of today, with made-up prices."""

from tests.support import BUYER, SELLER, breaker, rk

PARK = "park"
DECISION = """
number = "0900/2024/E"
network = "park"
issued_on = 2023-12-15
valid_from = 2024-01-01
valid_to = 2027-12-31
based_on = "decree-154-2024"

[parts.A]
vn.losses = "0.005 €/kWh"
nn.losses = "0.01 €/kWh"
exceedance.rk_price = "30 €/kW"
exceedance.mrk_price = "90 €/kW"
reactive_supply.capacitive = "0.02 €/kVArh"

[parts.A.rates.X2]
clause = "II.1"
voltage = "VN"
distribution = "0.01 €/kWh"
rk_12_months = "5 €/kW"
rk_3_months = "6 €/kW"
rk_1_month = "7 €/kW"
power_factor_share = "50 %"

[parts.A.rates.C2]
clause = "III.1"
voltage = "NN"
distribution = "0.03 €/kWh"
per_amp = "0.25 €/A"
per_kw = "1.1 €/kW"
power_factor_share = "120 %"

[parts.A.rates.C9]
clause = "III.2"
voltage = "NN"
kind = "unmetered"
per_point = "1.5 €/month"
"""
_POINT = {"network": PARK, "from": "2024-01-01"}
SHOP = _POINT | {"voltage": "NN", "metering": "C", "rate": "C2", "breaker": breaker(20)}
WORKS = _POINT | {"voltage": "VN", "metering": "A", "rate": "X2", "mrkKw": 1000, "rk": rk(600)}
OPERATOR_OF_TODAY = SELLER | {
    "series": 7,
    "register": "Obchodný register, vložka 1",
    "email": "park@example.org",
    "phone": "+421 000 111",
    "qualityStandardsUrl": "https://example.org/kvalita",
    "invoiceText": "Zmluva na dobu neurčitú.\nReklamácie: example.org/prava",
}
SUMS = "number kind net vat gross payable vatSummary { percent net vat }"


def set_up(clerk):
    """VAT is 20 % in 2024; from 2025 it is 23 %, and 19 % with electricity."""
    clerk.do("recordDecision", toml=DECISION)
    clerk.vat(20)
    clerk.vat(23, "2025-01-01")
    clerk.do("recordVatRate", percent=19, bundled=True, **{"from": "2025-01-01"})
    clerk.do("recordOperator", network=PARK, **OPERATOR_OF_TODAY)
    clerk.do("recordCustomer", customer="customer-1", **BUYER)
    price_list(clerk, "2024-01-01", {"total": 100}, monthlyFee=3)
    return clerk


def levy(clerk, since, price, code="TPS", **more):
    return clerk.do("recordLevy", network=PARK, code=code, name=code, eurPerMwh=price, **{"from": since}, **more)


def price_list(clerk, since, prices, code="SHOPS", **more):
    named = {"network": PARK, "code": code, "name": code.title(), "from": since}
    return clerk.do("recordPriceList", eurPerMwh=prices, **named, **more)


def advance(clerk, month, amount, point="P"):
    """It is paid on the 10th. Gives its position and its tax document."""
    position = clerk.do("recordAdvance", point=point, month=f"{month}-01", amount=amount, paidOn=f"{month}-10")
    return position, clerk.issue("issueAdvanceInvoice", SUMS, advance=position)


def declared(document):
    return [tuple(each.values()) for each in document["vatSummary"]]
