import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from domain.kernel.errors import LedgerError
from infra.decisions.reader import BadDecisionFile, bundled, bundled_numbers, read_decision
from infra.decisions.template import starting_file

HEAD = """number = "0001/2027/E"
network = "polus-liptovsky-mikulas"
issued_on = "14. 12. 2026"
valid_from = "1.1.2027"
valid_to = 2027-12-31
"""
AMENDMENT = HEAD + 'amends = "0088/2020/E"\nkeep_other_prices = true\n[parts.A]\n'


def read(text):
    return read_decision(text, lambda _: None)


def filled_in(text):
    for key, value in [
        ("number", "1/2027/E"),
        ("issued_on", "1.12.2026"),
        ("valid_from", "1.1.2027"),
        ("valid_to", "31.12.2027"),
    ]:
        text = text.replace(f'{key} = ""', f'{key} = "{value}"')
    return text


@pytest.mark.parametrize(
    ("text", "key", "saying"),
    [
        (AMENDMENT + 'rates.C2.per_ampp = "1 €/A"', "parts.A.rates.C2.per_ampp", "Did you mean per_amp?"),
        (AMENDMENT + 'rates.C2.per_amp = "0,11"', "parts.A.rates.C2.per_amp", "lacks its unit"),
        (AMENDMENT + "rates.C2.per_amp = 0.11", "parts.A.rates.C2.per_amp", "lacks its unit"),
        (AMENDMENT + 'rates.C2.per_amp = "1 €/kWh"', "parts.A.rates.C2.per_amp", "must be €/A"),
        (AMENDMENT + 'rates.C2.per_amp = "-1 €/A"', "parts.A.rates.C2.per_amp", "not a price"),
        (AMENDMENT + 'rates.C2.per_amp = "1.234,5 €/A"', "parts.A.rates.C2.per_amp", "not a price"),
        (AMENDMENT + 'rates.C2.distribution_vt = "1 €/MWh"', "parts.A.rates.C2.distribution_nt", "is missing"),
        (AMENDMENT + 'rates.C4 = { clause = "2.2", per_amp = "1 €/A" }', "parts.A.rates.C4.voltage", "is missing"),
        (AMENDMENT + "rk.min_percent = 120", "parts.A.rk.min_percent", "at most 100"),
        (AMENDMENT + 'exceedance.over_both = "both"', "parts.A.exceedance.over_both", "mrk-minus-rk"),
        (
            AMENDMENT
            + "power_factor.table.rows = [{tg_from=0.311, tg_to=0.346, percent=0}, {tg_from=0.35, percent=5}]",
            "parts.A.power_factor.table.rows.1.tg_from",
            "a gap",
        ),
        (AMENDMENT.replace("0088/2020", "0089/2020"), "amends", "amends nothing"),
        (AMENDMENT.replace("polus-liptovsky-mikulas", "polus"), "network", "is for network polus-liptovsky-mikulas"),
        (AMENDMENT.replace("14. 12. 2026", "1. 1. 2019"), "issued_on", "must be later"),
        (AMENDMENT.replace("1.1.2027", "31.2.2027"), "valid_from", "there is no day"),
        (AMENDMENT.replace("1.1.2027", "1.1.2028"), "valid_to", "is before valid_from"),
        (HEAD + 'based_on = "0088/2020/E"\n[parts.A.rates.C1]', "parts.A.rates.C1.per_amp", "is not stated"),
        (HEAD + 'based_on = "88/2020/E"', "based_on", "Did you mean 0088/2020/E?"),
        (AMENDMENT + "rates.C2.per_amp = 0,11 €/A", "", "line 9"),
    ],
)
def test_a_mistake_is_named_with_its_key(text, key, saying):
    with pytest.raises(BadDecisionFile) as caught:
        read(text)
    assert any(problem.key == key and saying in str(problem.text) for problem in caught.value.problems), caught.value


@pytest.mark.parametrize("price", ["1 234,50 €/MWh", "1\u00a0234,50 EUR/MWh", "1234.50 eur / mwh", " 1234,50€/MWh "])
def test_a_price_is_read_as_the_paper_prints_it(price):
    rate = read(AMENDMENT + f'rates.C2.distribution = "{price}"').decision.parts["A"].rates["C2"]
    assert str(rate.distribution.figure) == "1234.50 €/MWh"


def test_a_price_far_from_its_predecessors_is_a_warning():
    [warning] = read(AMENDMENT + 'rates.C2.distribution = "55,72 €/kWh"\nrates.C1.per_amp = "0,07 €/A"').warnings()
    assert str(warning) == "parts.A.rates.C2.distribution: 55.72 €/kWh is +99900.00 % from 0.05572 €/kWh in 0088/2020/E"


def test_a_rate_that_is_left_out_is_a_warning():
    text = filled_in(starting_file(bundled("0088/2020/E"))).partition("[parts.A.rates.C3]")[0]
    assert [str(warning) for warning in read(text).warnings()] == [
        "parts.A.rates: C3 of 0088/2020/E cannot be billed under it"
    ]


@pytest.mark.parametrize("number", bundled_numbers())
def test_a_starting_file_needs_only_its_number_and_dates(number):
    like = bundled(number)
    with pytest.raises(BadDecisionFile) as caught:
        read(starting_file(like))
    assert [problem.key for problem in caught.value.problems] == ["number", "issued_on", "valid_from", "valid_to"]
    new = read(filled_in(starting_file(like))).decision
    assert [(p.key, p.price.figure, p.clause) for p in new.prices()] == [
        (p.key, p.price.figure, p.clause) for p in like.prices()
    ]


def test_a_quoted_decision_has_only_its_quoted_prices():
    lacking = [price.label for price in bundled("0178/2019/E").prices() if price.price.figure is None]
    assert lacking == [
        *(f"A: {rate} per kw" for rate in ("C1", "C2", "C3")),
        "A: exceedance nn price",
        "A: power factor energy price",
        "A: power factor transmission price",
        "A: reactive supply capacitive",
    ]


KEYS = ["parts", "parts.A", "parts.A.rates", "parts.A.rates.C2", "parts.A.rates.C2.per_amp", "parts.A.rates.C2.bands"]
KEYS += [
    "parts.A.nn.losses.price",
    "parts.A.power_factor.table.rows",
    "parts.A.rk.min_percent",
    "koruna",
    "also_amends",
]
VALUES = [
    '"none"',
    '""',
    "1",
    "-1",
    "nan",
    "1e999",
    "true",
    "[]",
    "[[1]]",
    "{}",
    "{price = 1}",
    "2020-01-01",
    '"\\u0000"',
]


@settings(max_examples=150)
@given(st.sampled_from(KEYS), st.sampled_from(VALUES), st.booleans())
def test_any_value_under_any_key_gives_a_decision_or_a_clear_error(key, value, keeps):
    text = AMENDMENT.removesuffix("[parts.A]\n").replace("true", str(keeps).lower()) + f"{key} = {value}"
    try:
        outcome = read(text).decision.number
    except LedgerError as error:
        outcome = error.code
    assert outcome in ("0001/2027/E", "INVALID_INPUT")


def test_what_the_decisions_on_record_make_doubtful_is_a_warning():
    original, first = bundled("0088/2020/E"), read(AMENDMENT).decision
    second = read(AMENDMENT.replace("0001/", "0002/").replace("14. 12. 2026", "14. 12. 2062"))
    assert [warning.key for warning in second.warnings([original, first])] == ["issued_on", "keep_other_prices"]
    corrected = read(
        filled_in(starting_file(original)).replace("1/2027/E", original.number).replace("mikulas", "mikulsa")
    )
    assert [str(warning.text) for warning in corrected.warnings([original, first])] == [
        "polus-liptovsky-mikulsa will be a new network. Did you mean polus-liptovsky-mikulas?",
        "it is on record for polus-liptovsky-mikulas with other content, so this is a correction",
        "0001/2027/E amends it, and keeps the prices it was recorded with. Record it again too",
        "every price is that of 0088/2020/E, for polus-liptovsky-mikulas. Type your own",
    ]


def test_a_price_that_was_left_out_says_how_to_drop_its_table():
    lines = filled_in(starting_file(bundled("0152/2020/E"))).splitlines()
    text = "\n".join(line for line in lines if not line.startswith("feeder."))
    with pytest.raises(BadDecisionFile, match='feeder = "none"'):
        read(text)
    part = read(text.replace("[parts.A]\n", '[parts.A]\nfeeder = "none"\nrk.min_percent = "50 %"\n')).decision.parts[
        "A"
    ]
    assert (part.feeder, part.rk.min_percent) == (None, 50)
