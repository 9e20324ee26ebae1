"""The schema, and running a request against it."""

from typing import Any

import strawberry
from graphql import GraphQLError, GraphQLSchema
from strawberry.schema.config import StrawberryConfig
from strawberry.types import ExecutionContext, ExecutionResult
from strawberry.types.base import StrawberryObjectDefinition
from strawberry.types.field import StrawberryField

from api.graphql.access import guarded
from api.graphql.context import Context
from api.graphql.errors import Refusal, as_error, cause_of
from api.graphql.limits import MOST_ERRORS, WithinLimits
from api.graphql.mutation import Mutation
from api.graphql.query import Query
from api.graphql.scalars import SCALARS
from api.graphql.subscription import Subscription
from domain.kernel.errors import InvalidInput


class _MethodField(StrawberryField):
    """A field whose resolver takes only `self`. As a basic field, it is spared the building of arguments."""

    is_basic_field = True

    def get_result(self, source: Any, info: Any, args: list[Any], kwargs: Any) -> Any:
        assert self.base_resolver
        return self.base_resolver(source)


_KEPT = (
    "python_name",
    "graphql_name",
    "type_annotation",
    "origin",
    "description",
    "base_resolver",
    "metadata",
    "deprecation_reason",
)


def _quickened(field: StrawberryField) -> StrawberryField:
    resolver = field.base_resolver
    if resolver and not field.extensions and list(resolver.signature.parameters) == ["self"]:
        return _MethodField(**{name: getattr(field, name) for name in _KEPT})
    return field


class LedgerSchema(strawberry.Schema):
    """Every field has a permission, every request its limits, and every error a code."""

    def __init__(self, *roots: Any) -> None:
        config = StrawberryConfig(scalar_map=SCALARS)
        super().__init__(*roots, config=config, extensions=[lambda: WithinLimits(self.types)])  # type: ignore[misc]

    @property
    def types(self) -> GraphQLSchema:
        """The schema as graphql-core describes it."""
        return self._schema

    def get_fields(self, type_definition: StrawberryObjectDefinition) -> list[StrawberryField]:
        return [_quickened(guarded(type_definition, field)) for field in type_definition.fields]

    def process_errors(self, errors: list[GraphQLError], execution_context: ExecutionContext | None = None) -> None:
        assert execution_context
        context: Context = execution_context.context
        if errors[0].path is None:
            more = InvalidInput("There are more errors than these.")
            errors[MOST_ERRORS:] = [GraphQLError("", original_error=more)] if errors[MOST_ERRORS:] else []
        for error in errors:
            worded = as_error(cause_of(error), context.locale, is_remote=context.limits is not None)
            error.message, error.extensions = worded["message"], worded["extensions"]


schema = LedgerSchema(Query, Mutation, Subscription)


def execute(
    context: Context, query: str, variables: dict[str, Any] | None = None, operation: str | None = None
) -> ExecutionResult:
    """Run one operation. It blocks, so a server calls it in a worker thread."""
    context.has_run = False
    return schema.execute_sync(query, variables, context, operation_name=operation)


def ask(context: Context, query: str, **variables: Any) -> Any:
    """The data of a query that must succeed. Its `$language`, if it has one, is the context's."""
    result = execute(context, query, {"language": context.locale.code.upper()} | variables)
    if result.errors:
        raise Refusal(result.errors)
    return result.data
