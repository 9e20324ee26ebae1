"""Addresses that open one document for a few minutes, with no header."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from urllib.parse import quote, urlencode

import jwt

from infra.auth.tokens import Unauthenticated
from infra.clock import now

LIFETIME = timedelta(minutes=5)
PREFIX = "/links"
# Not the issuer of tokens, so neither can pass for the other.
_ISSUER, _ALGORITHM = "tariff-ledger/link", "HS256"


@dataclass(frozen=True)
class Links:
    key: bytes
    base: str
    """The server's address, as its clients know it."""
    latest: datetime | None = None
    """No link outlives the token that asked for it."""

    def to(self, path: str, position: int, language: str) -> str:
        expires = min(filter(None, (now() + LIFETIME, self.latest)))
        signature = jwt.encode({"iss": _ISSUER, "sub": path, "at": position, "exp": expires}, self.key, _ALGORITHM)
        return (
            f"{self.base.rstrip('/')}{PREFIX}/{quote(path)}?{urlencode({'language': language, 'signature': signature})}"
        )


def position_signed(path: str, signature: str, key: bytes) -> int:
    """The position that the document is to be read at."""
    try:
        claims = jwt.decode(
            signature, key, [_ALGORITHM], issuer=_ISSUER, subject=path, options={"require": ["exp", "sub"]}
        )
    except jwt.ExpiredSignatureError:
        raise Unauthenticated("The link has expired. Open it again from where you found it.") from None
    except (jwt.InvalidTokenError, UnicodeError):
        raise Unauthenticated("The link is damaged, or is not for this document.") from None
    return int(claims["at"])
