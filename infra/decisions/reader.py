"""From a decision file to a fully resolved decision, or to its mistakes by key."""

import re
import tomllib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib.resources import files

from pydantic import ValidationError

from domain.decisions.checks import Problem, among_others, copied_prices, far_prices, mistakes, unlikely_prices
from domain.decisions.decision import Decision
from domain.decisions.inheritance import REMOVED, Table, as_base, borrowed, built_on, merged, with_unstated
from domain.decisions.paper import unprinted
from domain.decisions.price import NOT_ON_RECORD
from domain.decisions.section import dotted
from domain.kernel.errors import InvalidInput, LimitExceeded, NotFound, did_you_mean
from domain.kernel.messages import Message, listed
from infra.decisions.problems import problems_in

LONGEST_FILE = 200_000
_DATA = files("infra.decisions")

Lookup = Callable[[str], Decision | None]
"""Finds a decision that is on record."""


class BadDecisionFile(InvalidInput):
    def __init__(self, problems: list[Problem]) -> None:
        count = Message("a mistake") if len(problems) == 1 else Message("{count} mistakes", len(problems))
        super().__init__(listed([Message("The decision file has {count}:", count), *problems], "\n  "))
        self.problems = problems


@dataclass(frozen=True)
class DecisionFile:
    decision: Decision
    predecessor: Decision | None
    """What it builds on, else what it amends."""
    keeps_prices: bool

    def unprinted(self, paper: str) -> list[Problem]:
        """The prices that the file states and the paper does not print.

        Those that it keeps from another decision are left out.
        """
        kept = (
            {each.key: each.price for each in self.predecessor.prices()}
            if self.keeps_prices and self.predecessor
            else {}
        )
        stated = (each for each in self.decision.prices() if kept.get(each.key) != each.price)
        return list(unprinted(stated, paper, is_quoted=self.decision.quoted_in is not None))

    def warnings(self, on_record: Sequence[Decision] = ()) -> Iterator[Problem]:
        yield from among_others(self.decision, self.predecessor if self.keeps_prices else None, on_record)
        before = self.predecessor
        far = {each.key: each for each in far_prices(before, self.decision)} if before else {}
        yield from ({each.key: each for each in unlikely_prices(self.decision)} | far).values()
        if before is None:
            return
        if before.network != self.decision.network and not self.keeps_prices:
            yield from copied_prices(before, self.decision)
        for name, part in self.decision.parts.items():
            earlier = (
                before.parts[name].rates if name in before.parts and before.network == self.decision.network else {}
            )
            if dropped := [code for code in earlier if code not in part.rates]:
                yield Problem(
                    f"parts.{name}.rates",
                    Message("{dropped} of {number} cannot be billed under it", listed(dropped), before.number),
                )


def bundled_numbers() -> list[str]:
    return [name.replace("-", "/") for name in _names("bundled")]


@cache
def bundled(number: str) -> Decision:
    if number not in bundled_numbers():
        raise NotFound(
            "No decision {number} ships with the product. These do: {bundled_numbers}.",
            number,
            listed(bundled_numbers()),
        )
    return _resolved(_shipped("bundled", number.replace("/", "-")), lambda _: None)


def find_decision(number: str, recorded: Lookup) -> Decision | None:
    return recorded(number) or (bundled(number) if number in bundled_numbers() else None)


def read_decision(text: str, recorded: Lookup) -> DecisionFile:
    table = _parsed(text)
    decision = _resolved(table, recorded)
    amended = find_decision(decision.amends, recorded) if decision.amends else None
    predecessor = find_decision(str(table.get("based_on")), recorded) or amended
    if amended and (problems := list(_as_amendment(decision, amended))):
        raise BadDecisionFile(problems)
    return DecisionFile(decision, predecessor, table.get("keep_other_prices") is True)


def _parsed(text: str) -> Table:
    if len(text) > LONGEST_FILE:
        raise LimitExceeded("A decision file has at most {limit} characters.", LONGEST_FILE)
    # Text pasted from the paper brings its own kinds of space.
    text = re.sub("[\u00a0\u2007\u2009\u202f]", " ", text.removeprefix("\ufeff"))
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except (ValueError, RecursionError) as error:
        hint = Message('Write prices, day-first dates and other text in straight double quotes, as in "55,72 €/MWh"')
        if str(error).startswith("Cannot"):
            hint = Message("A heading or a key stands only once: move these lines under the first")
        raise BadDecisionFile([Problem("", Message("this is not TOML: {error}. {hint}", error, hint))]) from None


def _resolved(own: Table, recorded: Lookup) -> Decision:
    own = dict(own)
    keeps_prices = own.pop("keep_other_prices", False)
    problems = (
        [] if isinstance(keeps_prices, bool) else [Problem("keep_other_prices", Message("must be true or false"))]
    )
    amends = own.get("amends")
    if isinstance(amends, str) and amends not in bundled_numbers() and recorded(amends) is None:
        advice = Message("Record it first, or name it in also_amends if you lack its text")
        problems.append(
            Problem(
                "amends",
                Message("decision {amends} is not on record, so this amends nothing. {advice}", amends, advice),
            )
        )
        amends = None
        if "based_on" not in own:
            raise BadDecisionFile(problems)
    base = _base(own.pop("based_on", amends), recorded, with_prices=keeps_prices is True)
    unstated: list[tuple[str, ...]] = []
    try:
        table = with_unstated(built_on(base, own, all_rates=keeps_prices is True), NOT_ON_RECORD, unstated)
    except RecursionError:
        raise BadDecisionFile([Problem("", Message("its tables are nested too deeply"))]) from None
    if "quoted_in" not in own:
        problems += [Problem(dotted(key), _advice_on_unstated(key)) for key in unstated]
    try:
        decision = Decision.model_validate(table)
    except ValidationError as error:
        raise BadDecisionFile([*problems_in(error), *problems]) from None
    if problems := [*problems, *mistakes(decision)]:
        raise BadDecisionFile(problems)
    return decision


def _advice_on_unstated(key: tuple[str, ...]) -> Message:
    droppable = key if key[2] == "rates" else key[:3]
    return Message(
        'is not stated. Give it, or set keep_other_prices = true. If the paper has none: {droppable} = "{none}"',
        droppable[-1],
        REMOVED,
    )


def _base(name: object, recorded: Lookup, *, with_prices: bool) -> Table:
    if name is None:
        return {}
    if name in _names("rule_sets"):
        rules = _shipped("rule_sets", str(name))
        base, lender = _base(rules.pop("based_on", None), recorded, with_prices=False), rules.pop("borrowed_from", None)
        return merged(borrowed(base, lender) if lender else base, rules)
    if isinstance(name, str) and (decision := find_decision(name, recorded)):
        return as_base(decision, with_prices=with_prices)
    known = [*bundled_numbers(), *_names("rule_sets")]
    message = Message(
        "{name} is neither on record nor one of {known}.{hint}", name, listed(known), did_you_mean(str(name), known)
    )
    raise BadDecisionFile([Problem("based_on", message)])


def _as_amendment(decision: Decision, amended: Decision) -> Iterator[Problem]:
    if decision.network != amended.network:
        yield Problem(
            "network", Message("{number}, which this amends, is for network {network}", amended.number, amended.network)
        )
    if decision.precedence <= amended.precedence:
        yield Problem(
            "issued_on",
            Message("must be later than {issued_on}, when {number} was issued", amended.issued_on, amended.number),
        )


def _names(folder: str) -> list[str]:
    return sorted(file.name.removesuffix(".toml") for file in (_DATA / folder).iterdir())


def _shipped(folder: str, name: str) -> Table:
    return _parsed((_DATA / folder / f"{name}.toml").read_text("utf-8"))
