"""A commented starting file for a new decision."""

import json
import re
from itertools import groupby

from domain.decisions.decision import Decision, ListedPrice
from domain.decisions.price import NOT_ON_RECORD
from domain.decisions.section import Key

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


def starting_file(like: Decision) -> str:
    operator = f"operator = {_quoted(like.operator)}\n" if like.operator else ""
    text = _HEAD.format(
        network=_quoted(like.network), operator=operator, number=_quoted(like.number), plain_number=like.number
    )
    parts = list(like.parts)
    prices = sorted(like.prices(), key=lambda price: (parts.index(price.key[1]), price.key[2] == "rates"))
    tables = []
    for table, entries in groupby(prices, key=_table_of):
        lines = [f"{_spelt(entry.key[len(table) :])} = {_figure(entry)}  # {entry.clause}" for entry in entries]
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
