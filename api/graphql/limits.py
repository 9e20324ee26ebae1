"""A schema extension that holds a request to its limits: while it is parsed, and before it is validated."""

from collections.abc import Iterator
from functools import lru_cache

from graphql import DocumentNode, GraphQLError, GraphQLSchema, OperationType, get_operation_ast, parse, validate
from strawberry.extensions import SchemaExtension

from api.graphql.context import Context
from api.graphql.cost import check_repetition, check_size
from domain.kernel.errors import InvalidInput, LimitExceeded
from infra.settings import Limits

LONGEST_QUERY, LONGEST_CACHED, MOST_ERRORS = 256 * 1024, 8192, 10


class WithinLimits(SchemaExtension):
    """Strawberry's own caches would also keep huge queries, and its limiters take no settings of a request."""

    def __init__(self, types: GraphQLSchema) -> None:
        self._types = types

    def on_parse(self) -> Iterator[None]:
        request, query = self.execution_context, self.execution_context.query or ""
        context: Context = request.context
        document = (_remembered if len(query) <= LONGEST_CACHED else _parsed)(query, context.limits)
        if (operation := get_operation_ast(document, request.operation_name)) is None:
            raise InvalidInput("The document has no query or mutation of that name.")
        if operation.operation is OperationType.SUBSCRIPTION:
            if context.feed is None:
                raise InvalidInput("A subscription needs a WebSocket, with the protocol graphql-transport-ws.")
            context.feed.is_followed = True
        if context.limits and (request.variables or len(query) > LONGEST_CACHED):
            check_size(self._types, document, operation, request.variables or {}, context.limits)
        elif context.limits:
            _check_once(self._types, query, request.operation_name, context.limits)
        request.graphql_document = document
        yield

    def on_validate(self) -> Iterator[None]:
        request, query = self.execution_context, self.execution_context.query or ""
        assert request.graphql_document
        is_valid = len(query) <= LONGEST_CACHED and _is_valid(self._types, query)
        errors = [] if is_valid else validate(self._types, request.graphql_document, max_errors=MOST_ERRORS)
        request.pre_execution_errors, request.context.has_run = errors, not errors
        yield


def _parsed(query: str, limits: Limits | None) -> DocumentNode:
    if limits and len(query) > LONGEST_QUERY:
        raise LimitExceeded("A query has at most {limit} characters. Send large values as variables.", LONGEST_QUERY)
    try:
        document = parse(query, max_tokens=limits.max_tokens if limits else None, allow_empty_selection_sets=False)
    except GraphQLError as error:
        if limits and "tokens" in error.message and "aborted" in error.message:
            raise LimitExceeded(
                "A query has at most {limit} tokens. Send lists as variables.", limits.max_tokens
            ) from None
        raise
    if limits:
        check_repetition(document)
    return document


_remembered = lru_cache(maxsize=256)(_parsed)


def is_mutation(query: str, name: str | None, limits: Limits) -> bool:
    """A document that cannot be parsed is none. Running it then says why."""
    try:
        operation = get_operation_ast((_remembered if len(query) <= LONGEST_CACHED else _parsed)(query, limits), name)
    except (GraphQLError, LimitExceeded, RecursionError):
        return False
    return operation is not None and operation.operation is OperationType.MUTATION


@lru_cache(maxsize=256)
def _check_once(types: GraphQLSchema, query: str, name: str | None, limits: Limits) -> None:
    """Check a query without variables against the limits, once: its size never changes. A refusal is not remembered."""
    document = _remembered(query, limits)
    if operation := get_operation_ast(document, name):
        check_size(types, document, operation, {}, limits)


@lru_cache(maxsize=1024)
def _is_valid(types: GraphQLSchema, query: str) -> bool:
    """Whether a query is valid. It is remembered by its text, which is far quicker to compare than its tree."""
    return not validate(types, parse(query), max_errors=MOST_ERRORS)
