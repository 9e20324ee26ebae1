"""Commands as GraphQL inputs. The types are derived, so a command is declared once, in `infra/commands/`."""

from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from types import GenericAlias, UnionType
from typing import Annotated, Any, Union, cast, get_args, get_origin

import strawberry

from api.graphql import scalars
from api.graphql.described import about
from infra.commands.command import Given, Id, Position

_SCALARS: dict[object, object] = {Id: strawberry.ID, Position: scalars.Position}
_NAMES = {"HoursWindow": "WindowInput"} | {
    name: name for name in ("Assumption", "ComparablePeriod", "ProposedChange", "Entry")
}


@cache
def input_type(kind: type) -> Any:
    """The input type of a dataclass. Strawberry hands a resolver an instance of the dataclass itself."""

    def build(_: type, **values: object) -> object:
        return kind(
            **{name: Given(each.value) if isinstance(each, strawberry.Some) else each for name, each in values.items()}
        )

    members: dict[str, Any] = {"__annotations__": {}, "__new__": build}
    for each in fields(kind):
        kind_of_value, *marks, description = get_args(each.type)
        annotation = cast(Any, Annotated)[kind_of_value, *marks] if marks else kind_of_value

        default = {} if each.default is MISSING else {"default": each.default}
        members["__annotations__"][each.name] = _graphql_type(annotation)
        members[each.name] = about(description, name="from" if each.name == "from_" else None, **default)
    name, description = _NAMES.get(kind.__name__, f"{kind.__name__}Input"), " ".join((kind.__doc__ or "").split())
    return strawberry.input(type(name, (), members), description=description, one_of=getattr(kind, "ONE_OF", False))


def given_as(kind: type, description: str, *, optional: bool = False) -> Any:
    """An argument that takes this dataclass."""
    return strawberry.argument(description, graphql_type=input_type(kind) | None if optional else input_type(kind))


def _graphql_type(annotation: Any) -> Any:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is list:
        return GenericAlias(list, _graphql_type(parts[0]))
    if origin in (Union, UnionType) and get_origin(parts[0]) is Given:
        return cast(Any, strawberry.Maybe)[_graphql_type(get_args(parts[0])[0])]
    if origin in (Union, UnionType):
        return _graphql_type(parts[0]) | None
    return _SCALARS.get(annotation) or (input_type(cast(type, annotation)) if is_dataclass(annotation) else annotation)
