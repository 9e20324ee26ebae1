"""Who is calling, and the ledger's own tokens, signed with a key that it generates for itself."""

import secrets
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import Enum
from typing import Any

import jwt

from domain.kernel.errors import Forbidden, InvalidInput, LedgerError
from domain.kernel.messages import either
from domain.kernel.values import check_text
from infra.clock import now

ISSUER = "tariff-ledger"
_ALGORITHM = "HS256"


class Unauthenticated(LedgerError):
    code = "UNAUTHENTICATED"


class Role(Enum):
    """The most powerful first."""

    OPERATOR = "operator"
    INVESTIGATOR = "investigator"
    CUSTOMER = "customer"
    MONITOR = "monitor"


@dataclass(frozen=True)
class Caller:
    """Who a token says is asking, and what they are confined to."""

    actor: str
    role: Role
    customer: str | None = None
    networks: frozenset[str] | None = None
    """None: all of them."""
    expires: datetime | None = None

    def __post_init__(self) -> None:
        check_text(self.actor, "actor")
        check_text(self.customer, "customer")
        for network in self.networks or ():
            check_text(network, "network")
        if (self.role is Role.CUSTOMER) != (self.customer is not None):
            raise InvalidInput("A customer's token needs a customer id, and no other role takes one.")

    def require(self, *roles: Role) -> None:
        if self.role not in roles:
            allowed = either([role.value for role in roles])
            raise Forbidden(
                "This needs the role {allowed}, and the token has the role {role}.", allowed, self.role.value
            )

    def require_unexpired(self) -> None:
        if self.expires and self.expires <= now():
            raise Unauthenticated("The token has expired. Get a new one.")


def issue_token(caller: Caller, key: bytes, lifetime: timedelta) -> str:
    claims = {
        "iss": ISSUER,
        "sub": caller.actor,
        "role": caller.role.value,
        "customer": caller.customer,
        "networks": None if caller.networks is None else sorted(caller.networks),
        "exp": now() + lifetime,
        # Limits count by the token, so no two are alike.
        "jti": secrets.token_urlsafe(6),
    }
    return jwt.encode({name: value for name, value in claims.items() if value is not None}, key, _ALGORITHM)


def caller_of(token: str, key: bytes) -> Caller:
    try:
        claims = jwt.decode(token, key, [_ALGORITHM], issuer=ISSUER, options={"require": ["exp", "sub", "role"]})
    except jwt.ExpiredSignatureError:
        raise Unauthenticated("The token has expired. Make a new one with `tariff-ledger token`.") from None
    except jwt.InvalidTokenError:
        raise Unauthenticated("The token was not issued by this ledger, or is damaged.") from None
    networks = frozenset(claims["networks"]) if "networks" in claims else None
    return Caller(claims["sub"], Role(claims["role"]), claims.get("customer"), networks, expiry(claims))


def expiry(claims: dict[str, Any]) -> datetime:
    return datetime.fromtimestamp(int(claims["exp"]), UTC)
