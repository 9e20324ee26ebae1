"""What checking a decision file finds."""

from collections.abc import Iterable

from api.graphql.access import STAFF, open_to
from api.graphql.context import View
from api.graphql.described import about
from domain.decisions.checks import Problem
from domain.decisions.inheritance import borrowed_rules
from domain.decisions.section import dotted
from infra.decisions.paper import checked_length
from infra.decisions.reader import BadDecisionFile, read_decision


@open_to(STAFF, "Something about one key of a decision file.")
class KeyRemark:
    key: str = about("Such as parts.A.nn.losses. Empty if it is about the whole file.")
    text: str = about("What there is to say.")


@open_to(STAFF, "A decision file, checked.")
class DecisionCheck:
    mistakes: list[KeyRemark] = about("With any of these it cannot be recorded, and the other lists are empty.")
    unprinted: list[KeyRemark] = about("The prices that the paper does not print. Empty if no paper was given.")
    warnings: list[KeyRemark] = about("Such as a price that is far from the one before.")
    borrowed: list[KeyRemark] = about("The rules that are an older decision's, each with its clause there.")


def decision_check(view: View, toml: str, paper: str | None) -> DecisionCheck:
    def said(problems: Iterable[Problem]) -> list[KeyRemark]:
        return [KeyRemark(key=each.key, text=view.say(each.text)) for each in problems]

    try:
        read = read_decision(toml, view.repo.decision_content)
    except BadDecisionFile as refusal:
        return DecisionCheck(mistakes=said(refusal.problems), unprinted=[], warnings=[], borrowed=[])
    return DecisionCheck(
        mistakes=[],
        unprinted=said([] if paper is None else read.unprinted(checked_length(paper))),
        warnings=said(read.warnings([event.fact.decision for event in view.repo.decisions()])),
        borrowed=said(Problem(dotted(key), clause) for key, clause in borrowed_rules(read.decision)),
    )
