"""Which roles may ask for a field. One that declares none is refused to all."""

from collections.abc import Callable
from copy import copy
from enum import Enum
from typing import Any, TypeVar

import strawberry
from strawberry.permission import BasePermission, PermissionExtension
from strawberry.types.base import StrawberryObjectDefinition
from strawberry.types.field import StrawberryField
from typing_extensions import dataclass_transform

from domain.kernel.errors import Forbidden
from infra.auth.tokens import Role

T = TypeVar("T", bound=type)


class Access(Enum):
    OPERATORS = (Role.OPERATOR,)
    STAFF = (Role.OPERATOR, Role.INVESTIGATOR)
    PARTIES = (Role.OPERATOR, Role.CUSTOMER)
    READERS = (Role.OPERATOR, Role.INVESTIGATOR, Role.CUSTOMER)
    """A customer gets only what their view of the ledger holds."""


OPERATORS, STAFF, PARTIES, READERS = Access.OPERATORS, Access.STAFF, Access.PARTIES, Access.READERS

_WHOLE_TYPES: dict[str, Access] = {}


@dataclass_transform(kw_only_default=True)
def open_to(access: Access, description: str) -> Callable[[T], T]:
    """Declares a type that holds only what the field that returned it had checked."""

    def declare(kind: T) -> T:
        _WHOLE_TYPES[kind.__name__] = access
        return strawberry.type(kind, description=description)

    return declare


def declared(type_name: str, field: StrawberryField) -> Access | None:
    """The field's own roles, or else those of its type."""
    own: Access | None = field.metadata.get("access")
    return own or _WHOLE_TYPES.get(type_name)


class HasRole(BasePermission):
    """Refuses with the ledger's own error, which has a code and a translation."""

    def __init__(self, access: Access | None, field: str) -> None:
        self._access, self._field = access, field

    def has_permission(self, source: Any, info: strawberry.Info, **_: Any) -> bool:
        if self._access is None:
            raise Forbidden("No role may ask for {field}.", self._field)
        info.context.caller.require(*self._access.value)
        return True


def guarded(kind: StrawberryObjectDefinition, field: StrawberryField) -> StrawberryField:
    """Give a field its check of roles.

    No other role gets past a root field, so below those the readers' fields need no check.
    """
    access, is_root = declared(kind.name, field), kind.name in ("Query", "Mutation", "Subscription")
    if kind.is_input or kind.is_interface or (access is READERS and not is_root):
        return field
    # A copy, since types that inherit a field share it.
    field, permission = copy(field), HasRole(access, f"{kind.name}.{field.python_name}")
    field.extensions = [*field.extensions, PermissionExtension([permission], use_directives=False)]
    return field
