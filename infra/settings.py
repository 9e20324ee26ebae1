"""The server's settings, from the environment."""

import os
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import BeforeValidator, Field, PositiveInt, ValidationError, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from domain.kernel.errors import InvalidInput, did_you_mean

PREFIX = "TARIFF_LEDGER_"
_LOOPBACK = ("localhost", "127.0.0.1", "::1")

WordList = Annotated[
    tuple[str, ...],
    NoDecode,
    BeforeValidator(lambda text: text.replace(",", " ").split() if isinstance(text, str) else text),
]


class Limits(BaseSettings):
    """What one request, or one token, may ask of the server."""

    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, frozen=True)

    max_body_bytes: PositiveInt = 4 * 2**20
    max_values: PositiveInt = 200_000
    max_tokens: PositiveInt = 10_000
    max_depth: PositiveInt = 20
    max_aliases: PositiveInt = 100
    max_cost: PositiveInt = 1_000_000
    max_replay_work: PositiveInt = 300_000
    requests_per_minute: PositiveInt = 30_000
    requests_at_once: PositiveInt = 8
    max_subscriptions: PositiveInt = 100


class Settings(Limits):
    cors_origins: WordList = ()
    public_url: Annotated[str, Field(pattern=r"^https?://[^\s?#]+$")] | None = None
    log_level: Annotated[Literal["debug", "info", "warning", "error"], BeforeValidator(str.lower)] = "info"
    shutdown_seconds: PositiveInt = 30
    pool_size: Annotated[int, Field(ge=2)] = 50
    oidc_issuer: str | None = None
    oidc_audience: str | None = None
    oidc_jwks_url: str | None = None
    oidc_role_claim: str = "ledger_role"
    oidc_customer_claim: str = "ledger_customer"
    oidc_networks_claim: str = "ledger_networks"
    oidc_require_networks: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if bool(self.oidc_issuer) != bool(self.oidc_audience) or (self.oidc_jwks_url and not self.oidc_issuer):
            raise InvalidInput("OpenID Connect needs both {prefix}OIDC_ISSUER and {prefix}OIDC_AUDIENCE.", PREFIX)
        if url := self.oidc_jwks_url or self.oidc_issuer:
            check_key_source(url)
        for origin in self.cors_origins:
            parts = urlsplit(origin)
            if origin != "*" and not (parts.netloc and origin == f"{parts.scheme}://{parts.netloc}"):
                raise InvalidInput(
                    "{prefix}CORS_ORIGINS: {origin} is not an origin such as https://portal.example.", PREFIX, origin
                )
        return self


def check_key_source(url: str) -> None:
    """Whoever can change the keys on their way can sign any token."""
    parts = urlsplit(url)
    if parts.scheme != "https" and not (parts.scheme == "http" and parts.hostname in _LOOPBACK):
        raise InvalidInput("Signing keys are fetched only over https, or from this machine, and not from {url}.", url)


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as invalid:
        error = invalid.errors()[0]
        raise InvalidInput(
            "{prefix}{name} cannot be used: {msg}.", PREFIX, str(error["loc"][0]).upper(), error["msg"]
        ) from None


def unknown_settings() -> list[str]:
    """Warnings only: an orchestrator may set variables of its own under the same prefix."""
    known = [PREFIX + name.upper() for name in (*Settings.model_fields, "db", "replica_db", "language")]
    unknown = (name for name in os.environ if name.startswith(PREFIX) and name not in known)
    return [f"{name} is not a setting.{did_you_mean(name, known)}" for name in unknown]
