"""Which roles may ask for a field. One that declares none is refused to all."""

from collections.abc import Callable
from enum import Enum
from typing import Any, TypeVar

from graphql import GraphQLField, GraphQLObjectType, GraphQLResolveInfo, GraphQLSchema, default_field_resolver

from domain.kernel.errors import Forbidden
from infra.auth.tokens import Role

T = TypeVar("T", bound=type)


class Access(Enum):
    OPERATORS = (Role.OPERATOR,)
    STAFF = (Role.OPERATOR, Role.INVESTIGATOR)
    READERS = (Role.OPERATOR, Role.INVESTIGATOR, Role.CUSTOMER)
    """A customer gets only what their view of the ledger holds."""


OPERATORS, STAFF, READERS = Access.OPERATORS, Access.STAFF, Access.READERS

_WHOLE_TYPES: dict[str, Access] = {}


def open_to(access: Access) -> Callable[[T], T]:
    """For a type that holds only what the field that returned it had checked."""

    def declare(kind: T) -> T:
        _WHOLE_TYPES[kind.__name__] = access
        return kind

    return declare


def declared(kind: GraphQLObjectType, field: GraphQLField) -> Access | None:
    own: Access | None = field.extensions["strawberry-definition"].metadata.get("access")
    return own or _WHOLE_TYPES.get(kind.name)


def object_types(schema: GraphQLSchema) -> list[GraphQLObjectType]:
    kinds = schema.type_map.values()
    return [kind for kind in kinds if isinstance(kind, GraphQLObjectType) and not kind.name.startswith("__")]


def enforce(schema: GraphQLSchema) -> None:
    """No other role gets past a root field, so below those the readers' fields need no check."""
    roots = schema.query_type, schema.mutation_type, schema.subscription_type
    for kind in object_types(schema):
        for field in kind.fields.values():
            if (access := declared(kind, field)) is not READERS or kind in roots:
                field.resolve = _guarded(field.resolve or default_field_resolver, access)


def _guarded(resolve: Callable[..., Any], access: Access | None) -> Callable[..., Any]:
    def guarded(source: object, info: "GraphQLResolveInfo[Any]", **arguments: object) -> object:
        if access is None:
            raise Forbidden(f"No role may ask for {info.parent_type.name}.{info.field_name}.")
        info.context.caller.require(*access.value)
        return resolve(source, info, **arguments)

    return guarded
