"""A portal's OpenID Connect tokens, checked by their provider's keys, issuer and audience."""

import json
import logging
import time
from contextlib import suppress
from importlib.metadata import version
from typing import Any
from urllib.request import Request, urlopen

import jwt

from domain.kernel.errors import Forbidden, LedgerError
from domain.kernel.messages import Message
from infra.auth.tokens import Caller, Role, Unauthenticated, expiry
from infra.clock import now
from infra.settings import Settings, check_key_source
from infra.store.database import Unavailable

# Never a shared secret: the provider's public key would then sign tokens.
_ALGORITHMS = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512", "EdDSA"]
FETCH_SECONDS, RETRY_SECONDS, LEEWAY_SECONDS = 5, 5, 30
_LARGEST_DOCUMENT = 2**20
# Common firewalls block Python's own.
_HEADERS = {"User-Agent": f"tariff-ledger/{version('tariff-ledger')}"}

log = logging.getLogger("tariff_ledger")


class Provider:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._keys: jwt.PyJWKClient | None = None
        self._failed_at = -float(RETRY_SECONDS)

    def is_meant_for(self, token: str) -> bool:
        """Only chooses whose keys to try. The ledger's own tokens have a shared secret, and no such issuer."""
        with suppress(jwt.InvalidTokenError):
            return jwt.get_unverified_header(token).get("alg") in _ALGORITHMS or self._has_its_issuer(token)
        return False

    def _has_its_issuer(self, token: str) -> bool:
        return bool(jwt.decode(token, options={"verify_signature": False}).get("iss") == self._settings.oidc_issuer)

    def caller_of(self, token: str) -> Caller:
        """It blocks while the keys are fetched."""
        settings = self._settings
        try:
            if not self._has_its_issuer(token):
                raise _refused("issuer", Message("The token is from another issuer."))
            claims = jwt.decode(
                token,
                self._key_for(token),
                _ALGORITHMS,
                issuer=settings.oidc_issuer,
                audience=settings.oidc_audience,
                leeway=LEEWAY_SECONDS,
                options={"require": ["exp", "sub", "aud"]},
            )
            caller = self._caller(claims)
            if expiry(claims) <= now():
                raise jwt.ExpiredSignatureError
        except jwt.ExpiredSignatureError:
            raise _refused("expiry", Message("The token has expired. Sign in again.")) from None
        except jwt.InvalidAudienceError:
            raise _refused("audience", Message("The token is meant for another audience.")) from None
        except jwt.ImmatureSignatureError:
            raise _refused("not yet valid", Message("The token is not valid yet. Check the clocks.")) from None
        except jwt.MissingRequiredClaimError as error:
            cause = {"aud": "audience", "exp": "expiry"}.get(error.claim, "claims")
            raise _refused(cause, Message("The token lacks the claim {claim}.", error.claim)) from None
        except (jwt.PyJWTError, OverflowError, ValueError):
            raise _refused(
                "key", Message("The token was not signed by the identity provider, or is damaged.")
            ) from None
        return caller

    def _key_for(self, token: str) -> jwt.PyJWK:
        if time.monotonic() - self._failed_at < RETRY_SECONDS:
            raise Unavailable("The identity provider's keys cannot be fetched.")
        key_id = jwt.get_unverified_header(token).get("kid")
        try:
            self._keys = self._keys or jwt.PyJWKClient(self._keys_url(), headers=_HEADERS, timeout=FETCH_SECONDS)
            keys = self._keys.get_signing_keys()
            return keys[0] if key_id is None and len(keys) == 1 else self._keys.get_signing_key(key_id or "")
        except (
            OSError,
            ValueError,
            LookupError,
            LedgerError,
            jwt.PyJWKClientConnectionError,
            jwt.PyJWKSetError,
        ) as error:
            self._failed_at = time.monotonic()
            raise Unavailable("The identity provider's keys cannot be fetched: {error}", error) from error

    def _keys_url(self) -> str:
        if self._settings.oidc_jwks_url:
            return self._settings.oidc_jwks_url
        issuer = (self._settings.oidc_issuer or "").rstrip("/")
        with urlopen(
            Request(f"{issuer}/.well-known/openid-configuration", headers=_HEADERS), timeout=FETCH_SECONDS
        ) as answer:
            url = str(json.loads(answer.read(_LARGEST_DOCUMENT))["jwks_uri"])
        check_key_source(url)
        return url

    def _caller(self, claims: dict[str, Any]) -> Caller:
        settings = self._settings
        named = _texts(claims, settings.oidc_role_claim) or []
        if (role := next((role for role in Role if role.value in named), None)) is None:
            raise Forbidden(
                "The token's claim {oidc_role_claim} names none of the ledger's roles.", settings.oidc_role_claim
            )
        customers = _texts(claims, settings.oidc_customer_claim) if role is Role.CUSTOMER else None
        if role is Role.CUSTOMER and len(customers or ()) != 1:
            raise Forbidden(
                "The token's claim {oidc_customer_claim} must name one customer.", settings.oidc_customer_claim
            )
        networks = _texts(claims, settings.oidc_networks_claim)
        if networks is None and settings.oidc_require_networks:
            raise Forbidden("The token's claim {claim} must name its networks.", settings.oidc_networks_claim)
        confined = None if networks is None else frozenset(networks)
        try:
            return Caller(claims["sub"], role, customers[0] if customers else None, confined, expiry(claims))
        except LedgerError as error:
            raise Forbidden("The token's claims cannot be used: {error}", error) from None


def _refused(cause: str, message: Message) -> Unauthenticated:
    log.warning("A provider's token was refused: %s", cause, extra={"fields": {"cause": cause}})
    return Unauthenticated(message)


def _texts(claims: dict[str, Any], path: str) -> list[str] | None:
    """A claim by its whole name, or by a dotted path. One of the wrong shape grants nothing."""
    value: Any = claims
    for name in [path] if path in claims else path.split("."):
        if not isinstance(value, dict) or name not in value:
            return None
        value = value[name]
    return [str(each) for each in (value if isinstance(value, list) else [value]) if type(each) in (str, int)]
