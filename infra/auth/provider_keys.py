"""An OpenID Connect provider's signing keys, and when they are fetched anew."""

import json
import time
from contextlib import suppress
from importlib.metadata import version
from threading import Lock
from typing import Any
from urllib.request import Request, urlopen

import jwt

from domain.kernel.errors import LedgerError
from infra.settings import Settings, check_key_source
from infra.store.database import Unavailable

FETCH_SECONDS, KEPT_SECONDS = 5, 300
# So that no stream of made-up tokens can flood the provider.
PAUSE_SECONDS, PAUSE_AFTER_FAILURE_SECONDS = 0.5, 5
_LARGEST_DOCUMENT = 2**20
# Common firewalls block Python's own.
_HEADERS = {"User-Agent": f"tariff-ledger/{version('tariff-ledger')}"}


class ProviderKeys:
    """A failed fetch leaves the keys that are known as they are."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._url, self._lock = settings, settings.oidc_jwks_url, Lock()
        self._keys: list[dict[str, Any]] = []
        self._fetched_at = self._failed_at = -float("inf")

    def fitting(self, header: dict[str, Any]) -> list[jwt.PyJWK]:
        """The known keys that may have signed a token with this header. RFC 7517 makes `kid` and `alg` optional."""
        algorithm, key_id, found = header.get("alg"), header.get("kid"), list[jwt.PyJWK]()
        for key in self._keys if time.monotonic() - self._fetched_at < KEPT_SECONDS else ():
            is_named = key_id is None or key.get("kid") in (None, key_id)
            if is_named and key.get("alg") in (None, algorithm) and key.get("use") in (None, "sig"):
                with suppress(jwt.PyJWTError, ValueError, TypeError, LookupError):
                    found.append(jwt.PyJWK(key, algorithm))
        return found

    def fetch(self, since: float) -> None:
        """Return once the keys are newer than that moment of the monotonic clock. It blocks."""
        with self._lock:
            if self._fetched_at > since:
                return
            if time.monotonic() - self._failed_at < PAUSE_AFTER_FAILURE_SECONDS:
                raise Unavailable("The identity provider's keys cannot be fetched.")
            time.sleep(max(0, self._fetched_at + PAUSE_SECONDS - time.monotonic()))
            began = time.monotonic()
            try:
                self._url = self._url or self._discovered()
                client = jwt.PyJWKClient(self._url, cache_jwk_set=False, headers=_HEADERS, timeout=FETCH_SECONDS)
                keys = [dict(key) for key in client.fetch_data()["keys"]]
            except (OSError, ValueError, LookupError, TypeError, LedgerError, jwt.PyJWTError) as error:
                self._failed_at = time.monotonic()
                raise Unavailable("The identity provider's keys cannot be fetched: {error}", error) from error
            self._keys, self._fetched_at = keys, began

    def _discovered(self) -> str:
        """The address of the keys, from the provider's discovery document."""
        issuer = self._settings.oidc_issuer or ""
        asked = Request(f"{issuer.rstrip('/')}/.well-known/openid-configuration", headers=_HEADERS)
        with urlopen(asked, timeout=FETCH_SECONDS) as answer:
            document = dict(json.loads(answer.read(_LARGEST_DOCUMENT)))
        if document.get("issuer", issuer) != issuer:
            named = str(document["issuer"])[:200]
            raise Unavailable("Its discovery document is that of the issuer {other}, not {issuer}.", named, issuer)
        check_key_source(url := str(document["jwks_uri"]))
        return url
