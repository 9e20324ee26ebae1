"""A request's depth, aliases and cost, judged before anything runs. A unit of cost is about one plain field."""

from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Any

from graphql import (
    DocumentNode,
    FieldNode,
    FragmentDefinitionNode,
    FragmentSpreadNode,
    GraphQLNamedType,
    GraphQLSchema,
    InlineFragmentNode,
    OperationDefinitionNode,
    SelectionSetNode,
    get_named_type,
    get_nullable_type,
    is_list_type,
    value_from_ast_untyped,
)

from api.graphql.outputs.paging import LARGEST_PAGE, USUAL_PAGE
from domain.kernel.errors import LimitExceeded
from infra.settings import Limits
from projections.billing.bill import LONGEST_PERIOD_DAYS

LINES_A_MONTH, MONTHS_OF_AN_INVOICE, USUAL_LIST = 5, 2, 4
MOST_REPEATS = 150
MUTATION, WHOLE_NETWORK = 2000, 300_000
_DAYS_A_STEP = {"QUARTER_HOUR": 1 / 96, "MONTH": 30}


@dataclass(frozen=True)
class _Asked:
    """The size of what a field's arguments, or those above it, ask for."""

    days: int = 30 * MONTHS_OF_AN_INVOICE
    page: int = USUAL_PAGE
    step: str = "DAY"

    @property
    def months(self) -> int:
        return max(round(self.days / 30.4), 1)


_Rule = Callable[[_Asked], int]

# What a field costs beyond its own 1.
_WORK: dict[str, _Rule] = {
    "Query.supplyPoint": lambda _: 100,
    "Query.invoice": lambda _: 100,
    "Query.event": lambda _: 100,
    "Query.mayChange": lambda _: 5000,
    "Query.rebill": lambda _: WHOLE_NETWORK,
    "Query.dueInvoices": lambda _: WHOLE_NETWORK,
    "Query.preview": lambda _: WHOLE_NETWORK,
    "Query.checkDecision": lambda _: WHOLE_NETWORK // 10,
    "Mutation.recordAll": lambda _: WHOLE_NETWORK,
    "Network.readingSheet": lambda _: WHOLE_NETWORK // 10,
    "Query.erasure": lambda _: 5000,
    "Query.previewDecision": lambda _: WHOLE_NETWORK,
    "Mutation.issueDueInvoices": lambda _: WHOLE_NETWORK,
    "Mutation.issueDueNotes": lambda _: WHOLE_NETWORK,
    "Network.findings": lambda _: WHOLE_NETWORK // 10,
    "Network.undocumentedAdvances": lambda _: WHOLE_NETWORK // 10,
    "Network.months": lambda _: WHOLE_NETWORK // 10,
    "Network.leftOut": lambda _: WHOLE_NETWORK // 30,
    "Query.search": lambda _: WHOLE_NETWORK // 10,
    "Query.customers": lambda _: 5000,
    "Customer.tenancies": lambda _: 50,
    "SupplyPoint.months": lambda _: 500,
    "Customer.months": lambda _: 2000,
    "Event.togetherFrom": lambda _: 20,
    "Event.togetherTo": lambda _: 20,
    "Network.warnings": lambda _: 500,
    "SupplyPoint.findings": lambda _: 500,
    "SupplyPoint.history": lambda _: 100,
    "SupplyPoint.bill": lambda asked: 25 * asked.months,
    "SupplyPoint.profile": lambda asked: 100 * asked.months,
    "SupplyPoint.billDifference": lambda asked: 500 * asked.months,
    "SupplyPoint.replay": lambda asked: 2000 * asked.months,
    "SupplyPoint.advice": lambda asked: 500 * asked.months**2,
    "SupplyPoint.review": lambda asked: 500 * asked.months**2,
    "SupplyPoint.consumption": lambda asked: (100 if asked.step == "DAY" else 10) * asked.months,
    "SupplyPoint.dataUntil": lambda _: 20,
    "Invoice.outstanding": lambda _: 60,
    "Invoice.correctionDue": lambda _: 60,
    "BillDifference.causes": lambda _: 440,
    "Invoice.pdfUrl": lambda _: 5,
    "Query.verify": lambda _: 2 * WHOLE_NETWORK,
    "Query.request": lambda _: 100,
    "Query.dispute": lambda _: 100,
    "Query.requests": lambda _: 1000,
    "Query.disputes": lambda _: 1000,
    "Query.invoices": lambda _: 1000,
    "Query.supplyPoints": lambda _: 1000,
    "Invoice.replay": lambda _: 10_000,
    "Event.data": lambda _: 10,
}

# How many items a list is taken to have.
_LENGTHS: dict[str, _Rule] = {
    "edges": lambda asked: asked.page,
    "lines": lambda asked: LINES_A_MONTH * asked.months,
    "profile": lambda asked: int(asked.days / _DAYS_A_STEP.get(asked.step, 1)) + 1,
    "consumption": lambda asked: asked.days if asked.step == "DAY" else asked.months + 1,
    "readings": lambda _: 12,
    "replay": lambda _: 20,
    "prices": lambda _: 50,
    "rates": lambda _: 10,
    "compareDecisions": lambda _: 50,
    # Introspection's lists.
    "types": lambda _: 200,
    "fields": lambda _: 10,
    "inputFields": lambda _: 5,
}


def check_repetition(document: DocumentNode) -> None:
    """Validation compares every two fields of one name in one place, so many repeats would take seconds."""
    repeats: Counter[tuple[str, ...]] = Counter()

    def count(selections: SelectionSetNode | None, path: tuple[str, ...]) -> None:
        for node in selections.selections if selections else ():
            if isinstance(node, FieldNode):
                repeats[own := (*path, (node.alias or node.name).value)] += 1
                count(node.selection_set, own)
            elif isinstance(node, InlineFragmentNode):
                count(node.selection_set, path)

    for definition in document.definitions:
        count(getattr(definition, "selection_set", None), ())
    if sum(times * (times - 1) for times in repeats.values()) > MOST_REPEATS * (MOST_REPEATS - 1):
        raise LimitExceeded("A request repeats its fields too often: one field at most {limit} times.", MOST_REPEATS)


def check_size(
    schema: GraphQLSchema,
    document: DocumentNode,
    operation: OperationDefinitionNode,
    variables: Mapping[str, Any],
    limits: Limits,
) -> None:
    """The document may not be valid yet: what is unknown counts as a plain field."""
    defaults = {
        given.variable.name.value: value_from_ast_untyped(given.default_value)
        for given in operation.variable_definitions or ()
        if given.default_value
    }
    measure = _Measure(schema, document, defaults | dict(variables), limits)
    measure.of(operation.selection_set, schema.get_root_type(operation.operation), _Asked(), 1)


class _Measure:
    def __init__(
        self, schema: GraphQLSchema, document: DocumentNode, variables: dict[str, Any], limits: Limits
    ) -> None:
        self._schema, self._variables, self._limits = schema, variables, limits
        fragments = (each for each in document.definitions if isinstance(each, FragmentDefinitionNode))
        self._fragments = {fragment.name.value: fragment for fragment in fragments}
        self._entered: list[str] = []
        self._aliases = self._visited = 0

    def of(self, selections: SelectionSetNode, kind: GraphQLNamedType | None, asked: _Asked, depth: int) -> int:
        limits, cost = self._limits, 0
        if depth > limits.max_depth or len(self._entered) > limits.max_depth:
            raise LimitExceeded("A request is at most {limit} levels deep.", limits.max_depth)
        for node in selections.selections:
            # Fragments that spread each other can stand for far more than is written.
            self._visited += 1
            if self._visited > limits.max_tokens:
                raise LimitExceeded(
                    "A request has at most {limit} fields, with its fragments spread.", limits.max_tokens
                )
            if isinstance(node, FieldNode):
                cost += self._field(node, kind, asked, depth)
            elif isinstance(node, InlineFragmentNode):
                cost += self._fragment(node, kind, asked, depth)
            elif isinstance(node, FragmentSpreadNode):
                cost += self._spread(node.name.value, asked, depth)
            if cost > limits.max_cost:
                raise LimitExceeded(
                    "A request may cost {max_cost}, and this one costs at least {cost}."
                    " Ask for a smaller page, a shorter period or fewer fields.",
                    limits.max_cost,
                    cost,
                )
        return cost

    def _field(self, node: FieldNode, kind: GraphQLNamedType | None, asked: _Asked, depth: int) -> int:
        self._aliases += node.alias is not None
        if self._aliases > self._limits.max_aliases:
            raise LimitExceeded("A request has at most {limit} aliases.", self._limits.max_aliases)
        name = node.name.value
        field = self._schema.get_field(kind, name) if hasattr(kind, "fields") else None  # type: ignore[arg-type]
        asked = self._asked(node, asked, is_page=bool(field and "first" in field.args))
        work = _WORK.get(f"{kind}.{name}", lambda _: MUTATION if kind is self._schema.mutation_type else 0)(asked)
        if node.selection_set is None:
            return 1 + work
        below = self.of(node.selection_set, get_named_type(field.type) if field else None, asked, depth + 1)
        is_list = field is not None and is_list_type(get_nullable_type(field.type))
        return 1 + work + below * (_LENGTHS.get(name, lambda _: USUAL_LIST)(asked) if is_list else 1)

    def _spread(self, name: str, asked: _Asked, depth: int) -> int:
        if name not in self._fragments or name in self._entered:
            return 0
        self._entered.append(name)
        cost = self._fragment(self._fragments[name], None, asked, depth)
        self._entered.pop()
        return cost

    def _fragment(
        self,
        node: InlineFragmentNode | FragmentDefinitionNode,
        kind: GraphQLNamedType | None,
        asked: _Asked,
        depth: int,
    ) -> int:
        kind = self._schema.get_type(node.type_condition.name.value) if node.type_condition else kind
        return self.of(node.selection_set, kind, asked, depth)

    def _asked(self, node: FieldNode, above: _Asked, *, is_page: bool) -> _Asked:
        """A value that is out of range is refused when the field runs, so here it counts as the least."""
        sizing = (each for each in node.arguments or () if each.name.value in ("first", "from", "to", "by"))
        given = {each.name.value: value_from_ast_untyped(each.value, self._variables) for each in sizing}
        if is_page:
            first = given.get("first")
            page = USUAL_PAGE if not isinstance(first, int | float) else int(first) if 0 <= first <= LARGEST_PAGE else 0
            return _Asked(page=page)
        with suppress(KeyError, TypeError, ValueError):
            days = (date.fromisoformat(given["to"]) - date.fromisoformat(given["from"])).days + 1
            return _Asked(days if 0 < days <= LONGEST_PERIOD_DAYS else 1, above.page, str(given.get("by")))
        return above
