"""The schema, and running a request against it."""

from typing import Any

import strawberry
from graphql import GraphQLError
from strawberry.extensions import ParserCache, ValidationCache
from strawberry.schema.config import StrawberryConfig
from strawberry.schema.exceptions import CannotGetOperationTypeError, InvalidOperationTypeError

from api.graphql.context import Context
from api.graphql.errors import Refusal, as_error, coded
from api.graphql.mutation import Mutation
from api.graphql.query import Query
from api.graphql.scalars import SCALARS
from domain.errors import InvalidInput


class _Schema(strawberry.Schema):
    def process_errors(self, errors: list[GraphQLError], execution_context: object = None) -> None:
        """A refusal is no fault. Faults are logged as they are masked."""


schema = _Schema(
    Query, Mutation, extensions=[ParserCache, ValidationCache], config=StrawberryConfig(scalar_map=SCALARS)
)


def execute(
    context: Context, query: str, variables: dict[str, Any] | None = None, operation: str | None = None
) -> dict[str, Any]:
    """The response's body. It blocks, so a server calls it in a worker thread."""
    try:
        result = schema.execute_sync(query, variables, context, operation_name=operation)
    except (CannotGetOperationTypeError, InvalidOperationTypeError):
        return {"errors": [as_error(InvalidInput("The document has no query or mutation of that name."))]}
    errors = [coded(error) for error in result.errors or ()]
    return {"data": result.data} | ({"errors": errors} if errors else {})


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
