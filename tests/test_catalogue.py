"""Every message and label has its Slovak, and can be worded with the values that the source gives it."""

import ast
import re

import pytest

from domain.kernel.messages import names_in
from infra.locale.catalogue import catalogue
from tests.catalogue import calls, extracted, read

# Each stands for a library's English, which the Slovak leaves out.
LEFT_OUT = {"detail", "what", "rest"}
UNITS = {"kV", "kW", "kWh", "MWh", "kVA", "kVAr", "kVArh", "MVArh", "RK", "MRK", "VT", "NT", "Sk", "tg", "cos"}


@pytest.fixture(scope="module")
def written():
    return [(maker, call, f"{path}:{call.lineno}") for maker, call, path in calls()]


def keys(entries):
    return {(entry.context, entry.id) for entry in entries if entry.id}


def test_the_slovak_catalogue_has_the_sources_messages_and_no_others():
    assert keys(read("sk")) == keys(extracted()), "run: make messages"


def test_every_entry_is_translated():
    assert [
        entry.id for code in ("sk", "en") for entry in read(code) if entry.id and (entry.fuzzy or not entry.string)
    ] == []


def test_a_translation_has_the_names_of_its_english():
    for context in (None, "console", "document"):
        for key, slovak in catalogue("sk", context).items():
            wanted, found = set(names_in(catalogue("en", context).get(key, key))), set(names_in(slovak))
            assert wanted - LEFT_OUT <= found <= wanted, key


def test_a_message_gets_one_value_for_each_name(written):
    for maker, call, place in written:
        template, *values = call.args
        is_plain = isinstance(template, ast.Constant) and not any(isinstance(each, ast.Starred) for each in values)
        if is_plain and values and maker != "interpretation":
            names = re.findall(r"\{[^{}]*\}", template.value) if maker == "Formula" else names_in(template.value)
            assert len(names) == len(values), place


def test_no_text_slips_past_the_catalogue(written):
    for maker, call, place in written:
        texts = [node.value for node in ast.walk(call.args[0]) if isinstance(node, ast.Constant)]
        if maker == "Formula":
            assert set(re.findall("[A-Za-z]{2,}", str(texts))) <= UNITS, f"{place}: words need a Message"
        else:
            choices = [call.args[0].body, call.args[0].orelse] if isinstance(call.args[0], ast.IfExp) else []
            assert not any(isinstance(each, ast.Constant) and each.value for each in choices), f"{place}: split it"
            assert not isinstance(call.args[0], ast.JoinedStr | ast.BinOp), f"{place}: the id must be a literal"
