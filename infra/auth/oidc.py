"""A portal's OpenID Connect tokens, checked by their provider's keys, issuer and audience."""

import logging
from contextlib import suppress
from typing import Any

import jwt

from domain.kernel.errors import Forbidden, LedgerError
from domain.kernel.messages import Message
from infra.auth.provider_keys import ProviderKeys
from infra.auth.tokens import Caller, Role, Unauthenticated, expiry
from infra.clock import now
from infra.settings import Settings

# Never a shared secret: the provider's public key would then sign tokens.
_ALGORITHMS = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512", "EdDSA"]
LEEWAY_SECONDS = 30

log = logging.getLogger("tariff_ledger")


class UnknownKey(Exception):
    """No key at hand has signed the token. One that the provider has added since may have."""


class Provider:
    def __init__(self, settings: Settings) -> None:
        self._settings, self._keys = settings, ProviderKeys(settings)

    def is_meant_for(self, token: str) -> bool:
        """Whether a token claims to be the provider's.

        That only chooses whose keys to try: the ledger's own have no such issuer.
        """
        with suppress(jwt.InvalidTokenError):
            return jwt.get_unverified_header(token).get("alg") in _ALGORITHMS or self._has_its_issuer(token)
        return False

    def _has_its_issuer(self, token: str) -> bool:
        return bool(jwt.decode(token, options={"verify_signature": False}).get("iss") == self._settings.oidc_issuer)

    def caller_after_fetching(self, token: str, arrived_at: float) -> Caller:
        """The caller of a token that `caller_of` had no key for. It blocks while the keys are fetched."""
        self._keys.fetch(arrived_at)
        try:
            return self.caller_of(token)
        except UnknownKey:
            raise _not_signed() from None

    def caller_of(self, token: str) -> Caller:
        """Check the token by the keys at hand. It never waits."""
        try:
            if not self._has_its_issuer(token):
                raise _refused("issuer", Message("The token is from another issuer."))
            claims = self._claims(token)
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
            raise _not_signed() from None
        return caller

    def _claims(self, token: str) -> dict[str, Any]:
        settings, header = self._settings, jwt.get_unverified_header(token)
        if header.get("alg") not in _ALGORITHMS:
            raise jwt.InvalidAlgorithmError
        for key in self._keys.fitting(header):
            with suppress(jwt.InvalidSignatureError, jwt.InvalidKeyError):
                return jwt.decode(
                    token,
                    key,
                    _ALGORITHMS,
                    issuer=settings.oidc_issuer,
                    audience=settings.oidc_audience,
                    leeway=LEEWAY_SECONDS,
                    options={"require": ["exp", "sub", "aud"]},
                )
        raise UnknownKey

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


def _not_signed() -> Unauthenticated:
    return _refused("key", Message("The token was not signed by the identity provider, or is damaged."))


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
