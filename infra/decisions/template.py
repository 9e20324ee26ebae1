"""Commented starting files for a new decision: under the decree, or like an earlier decision."""

import json
import re
from itertools import groupby

from domain.decisions.decision import Decision, ListedPrice
from domain.decisions.price import NOT_ON_RECORD
from domain.decisions.rates import RkPrices
from domain.decisions.section import Key
from domain.kernel.grid import RkType
from domain.kernel.messages import Formula, Locale, Message, Words

_HEAD = """\
# Fill in the four empty values and type each price as the paper prints it. Then: tariff-ledger decisions check FILE
number = ""  # as printed, such as "0123/2027/E"
network = {network}  # a new id starts a new network
{operator}issued_on = ""  # such as "14. 12. 2026"
valid_from = ""
valid_to = ""
based_on = {number}  # gives its rules, tables and clause numbers, but no price
# amends = {number}  # if the paper changes ("mení") that decision

# The figures below are still those of {plain_number}. Delete a rate or a part that the paper does not have.
# Drop anything else with "none": for example feeder = "none" or vn = "none", under [parts.A].
"""


DECREE = "decree-154-2024"


def blank_file(locale: Locale) -> str:
    """A decision file to fill in.

    Only its rules are given, so it does not pass the check until every value is filled in.
    """

    def blank(key: str, hint: Words) -> str:
        return f'{key} = ""  # {locale.say(hint)}'

    def price(key: str, what: Message, unit: str) -> str:
        return blank(key, Formula("{}: {}", what, unit))

    def rate(code: str, voltage: str, *prices: str) -> list[str]:
        return [
            f"\n[parts.A.rates.{code}]",
            blank("clause", Message("where the paper prints this rate")),
            f'voltage = "{voltage}"',
            price("distribution", Message("Distribution"), per_kwh),
            *prices,
            price("power_factor_share", Message("power-factor share"), "%"),
        ]

    per_kwh, per_kw = "€/kWh, €/MWh", "€/kW, €/MW"
    advice = (
        Message('Fill in each empty value. Type a price with its unit, as the paper prints it: "55,72 €/MWh".'),
        Message("Rename a rate to its printed code, and copy it for each further one."),
        Message("With no point on VN, delete vn.losses and the VN rate."),
        Message("Then run: tariff-ledger decisions check FILE"),
    )
    lines = [
        *(f"# {locale.say(each)}" for each in advice),
        blank("number", Message("as printed, in the form 0000/2027/E")),
        blank("network", Message("a short id of your choice. A new one starts a new network")),
        blank("issued_on", Message("day. month. year")),
        'valid_from = ""',
        'valid_to = ""',
        f'based_on = "{DECREE}"',
        "\n[parts.A]",
        price("vn.losses", Message("Losses"), per_kwh),
        price("nn.losses", Message("Losses"), per_kwh),
        price("exceedance.rk_price", Message("for each kW over the RK"), per_kw),
        price("exceedance.mrk_price", Message("for each kW over the MRK"), per_kw),
        price("reactive_supply.capacitive", Message("Reactive supply"), "€/kVArh, €/MVArh"),
        "# " + price("producers.regional.vn", Message("for plants: the regional network's 12-month RK price"), per_kw),
        *rate(
            "X2",
            "VN",
            *(
                price(key, Message("price of a {type} RK", rk_type), per_kw)
                for key, rk_type in zip(RkPrices.model_fields, RkType, strict=True)
            ),
        ),
        *rate(
            "C2-X3",
            "NN",
            price("per_amp", Message("price per ampere"), "€/A"),
            price("per_kw", Message("price per kW"), per_kw),
        ),
    ]
    return "\n".join(lines) + "\n"


def starting_file(like: Decision) -> str:
    operator = f"operator = {_quoted(like.operator)}\n" if like.operator else ""
    text = _HEAD.format(
        network=_quoted(like.network), operator=operator, number=_quoted(like.number), plain_number=like.number
    )
    parts = list(like.parts)
    prices = sorted(like.prices(), key=lambda price: (parts.index(price.key[1]), price.key[2] == "rates"))
    tables = []
    for table, entries in groupby(prices, key=_table_of):
        lines = [
            f"{_spelt(entry.key[len(table) :])} = {_figure(entry)}  # {entry.clause or ''}".rstrip("# ")
            for entry in entries
        ]
        tables.append("\n".join([f"[{_spelt(table)}]", *lines]))
    return text + "\n\n".join(tables) + "\n"


def _table_of(price: ListedPrice) -> Key:
    return price.key[:4] if price.key[2] == "rates" else price.key[:2]


def _figure(entry: ListedPrice) -> str:
    return _quoted(str(entry.price.figure or NOT_ON_RECORD).replace(".", ","))


def _spelt(key: Key) -> str:
    return ".".join(step if re.fullmatch(r"[A-Za-z0-9_-]+", step) else _quoted(step) for step in key)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
