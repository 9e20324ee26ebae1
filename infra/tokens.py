"""Bearer tokens: signed with a key that each ledger generates for itself."""

from dataclasses import dataclass
from datetime import timedelta
from enum import Enum

import jwt

from domain.admission.values import check_text
from domain.errors import InvalidInput, LedgerError
from infra.clock import now

_ALGORITHM = "HS256"
_ISSUER = "tariff-ledger"


class Unauthenticated(LedgerError):
    code = "UNAUTHENTICATED"


class Forbidden(LedgerError):
    code = "FORBIDDEN"


class Role(Enum):
    OPERATOR = "operator"
    INVESTIGATOR = "investigator"
    CUSTOMER = "customer"


@dataclass(frozen=True)
class Caller:
    actor: str
    role: Role
    customer: str | None = None

    def __post_init__(self) -> None:
        check_text(self.actor, "actor")
        check_text(self.customer, "customer")
        if (self.role is Role.CUSTOMER) != (self.customer is not None):
            raise InvalidInput("A customer's token needs a customer id, and no other role takes one.")

    def require(self, *roles: Role) -> None:
        if self.role not in roles:
            allowed = " or ".join(role.value for role in roles)
            raise Forbidden(f"This needs the role {allowed}, and the token has the role {self.role.value}.")


def issue_token(caller: Caller, key: bytes, lifetime: timedelta) -> str:
    claims = {"iss": _ISSUER, "sub": caller.actor, "role": caller.role.value, "exp": now() + lifetime}
    return jwt.encode(claims | ({"customer": caller.customer} if caller.customer else {}), key, _ALGORITHM)


def caller_of(token: str, key: bytes) -> Caller:
    try:
        claims = jwt.decode(token, key, [_ALGORITHM], issuer=_ISSUER, options={"require": ["exp", "sub", "role"]})
    except jwt.ExpiredSignatureError:
        raise Unauthenticated("The token has expired. Make a new one with `tariff-ledger token`.") from None
    except jwt.InvalidTokenError:
        raise Unauthenticated("The token was not issued by this ledger, or is damaged.") from None
    return Caller(claims["sub"], Role(claims["role"]), claims.get("customer"))
