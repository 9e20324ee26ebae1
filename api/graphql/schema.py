"""The schema, and running a request against it."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import strawberry
from graphql import (
    DocumentNode,
    GraphQLError,
    GraphQLSchema,
    OperationType,
    execute_sync,
    get_operation_ast,
    parse,
    validate,
)
from strawberry.schema.config import StrawberryConfig

from api.graphql.access import enforce
from api.graphql.context import Context
from api.graphql.cost import check_repetition, check_size
from api.graphql.errors import Refusal, as_error, coded
from api.graphql.mutation import Mutation
from api.graphql.query import Query
from api.graphql.scalars import SCALARS
from api.graphql.subscription import Subscription
from domain.kernel.errors import InvalidInput, LedgerError, LimitExceeded
from infra.settings import Limits

LONGEST_QUERY, LONGEST_CACHED, MOST_ERRORS = 256 * 1024, 8192, 10

schema = strawberry.Schema(Query, Mutation, Subscription, config=StrawberryConfig(scalar_map=SCALARS))
# Requests run on graphql-core itself: the limits need the document before it is validated.
executable: GraphQLSchema = schema._schema
enforce(executable)


def execute(
    context: Context, query: str, variables: dict[str, Any] | None = None, operation: str | None = None
) -> dict[str, Any]:
    """The response's body. It blocks, so a server calls it in a worker thread."""
    try:
        document = _document(context, query, variables or {}, operation)
        if not (len(query) <= LONGEST_CACHED and _is_valid(query)) and (invalid := _errors(document)):
            return {"errors": [coded(error) for error in invalid]}
        result = execute_sync(
            executable, document, None, context, variables, operation, max_coercion_errors=MOST_ERRORS
        )
    except GraphQLError as error:
        return {"errors": [coded(error)]}
    except RecursionError:
        return {"errors": [as_error(LimitExceeded("The request is nested too deeply."))]}
    except LedgerError as error:
        return {"errors": [as_error(error)]}
    errors = [coded(error, is_remote=context.limits is not None) for error in result.errors or ()]
    return {"data": result.data} | ({"errors": errors} if errors else {})


def _document(context: Context, query: str, variables: Mapping[str, Any], name: str | None) -> DocumentNode:
    document = (_remembered if len(query) <= LONGEST_CACHED else _parsed)(query, context.limits)
    if (operation := get_operation_ast(document, name)) is None:
        raise InvalidInput("The document has no query or mutation of that name.")
    if operation.operation is OperationType.SUBSCRIPTION:
        if context.feed is None:
            raise InvalidInput("A subscription needs a WebSocket, with the protocol graphql-transport-ws.")
        context.feed.is_followed = True
    if context.limits:
        check_size(executable, document, operation, variables, context.limits)
    return document


def _parsed(query: str, limits: Limits | None) -> DocumentNode:
    if limits and len(query) > LONGEST_QUERY:
        raise LimitExceeded(f"A query has at most {LONGEST_QUERY} characters. Send large values as variables.")
    try:
        document = parse(query, max_tokens=limits.max_tokens if limits else None, allow_empty_selection_sets=False)
    except GraphQLError as error:
        if limits and "tokens" in error.message and "aborted" in error.message:
            raise LimitExceeded(f"A query has at most {limits.max_tokens} tokens. Send lists as variables.") from None
        raise
    if limits:
        check_repetition(document)
    return document


def _errors(document: DocumentNode) -> list[GraphQLError]:
    return validate(executable, document, max_errors=MOST_ERRORS)


_remembered = lru_cache(maxsize=256)(_parsed)


@lru_cache(maxsize=1024)
def _is_valid(query: str) -> bool:
    """By the text, which is far quicker to compare than its tree."""
    return not _errors(parse(query))


def ask(context: Context, query: str, **variables: Any) -> Any:
    """The data of a request that must succeed."""
    response = execute(context, query, variables)
    if errors := response.get("errors"):
        raise Refusal(errors)
    return response["data"]


def mutate(context: Context, mutation: str, values: object, fields: str, key: object = None) -> Any:
    """These fields of a mutation's answer."""
    declared, passed = ("", "") if key is None else (", $key: String", ", idempotencyKey: $key")
    heading = f"mutation($input: {mutation[0].upper()}{mutation[1:]}Input!{declared})"
    query = f"{heading} {{ answer: {mutation}(input: $input{passed}) {{ {fields} }} }}"
    return ask(context, query, input=values, key=key)["answer"]
