"""Who may come in, how often, and how many at once."""

import asyncio
import hashlib
import math
import re
import time
from collections import Counter
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from dataclasses import dataclass, field

from anyio import CapacityLimiter, to_thread
from limits import RateLimitItemPerMinute
from limits.storage import MemoryStorage
from limits.strategies import FixedWindowRateLimiter

from api.http.answers import TooManyRequests
from domain.kernel.errors import LimitExceeded
from domain.kernel.messages import Message
from infra.auth.oidc import Provider, UnknownKey
from infra.auth.tokens import Caller, Role, Unauthenticated, caller_of
from infra.settings import Settings

MOST_WAITING = 500
KEY_FETCHERS = 4
_MUTATION = re.compile(r"\bmutation\b")


@dataclass(frozen=True)
class Visitor:
    caller: Caller
    token_id: str


@dataclass
class _Queue:
    turns: asyncio.Semaphore
    length: int = field(default=0)


class AccessControl:
    """Checks tokens, and limits how much each may ask. It counts within one process."""

    def __init__(self, token_key: bytes, settings: Settings) -> None:
        self._token_key, self._settings = token_key, settings
        self._provider = Provider(settings) if settings.oidc_issuer else None
        self._rate, self._rates = (
            RateLimitItemPerMinute(settings.requests_per_minute),
            FixedWindowRateLimiter(MemoryStorage()),
        )
        self._queues: dict[str, _Queue] = {}
        self._subscriptions: Counter[str] = Counter()
        # Threads of their own, so that a slow provider holds up only the tokens whose keys are not at hand.
        self._fetchers = CapacityLimiter(KEY_FETCHERS)
        self.writers = CapacityLimiter(max(settings.pool_size // 5, 1))
        """Writes wait for the lock in a few threads of their own. The other threads and connections are for reads."""
        # Apart again, so that no customer can hold up an operator's writes.
        self._other_writers = CapacityLimiter(max(settings.pool_size // 10, 1))

    def threads_for(self, caller: Caller | None, query: str) -> CapacityLimiter | None:
        """The threads that a request may use, judged by its text, since parsing needs a thread too.

        None is the common ones.
        """
        if not (caller and _MUTATION.search(query)):
            return None
        return self.writers if caller.role is Role.OPERATOR else self._other_writers

    async def visitor(self, authorization: object) -> Visitor:
        scheme, _, token = (authorization if isinstance(authorization, str) else "").partition(" ")
        if scheme.lower() != "bearer" or not (token := token.strip()) or not token.isascii():
            raise Unauthenticated("Send the header `Authorization: Bearer TOKEN`. `tariff-ledger token` makes one.")
        if self._provider and self._provider.is_meant_for(token):
            try:
                caller = self._provider.caller_of(token)
            except UnknownKey:
                fetching = self._provider.caller_after_fetching
                caller = await to_thread.run_sync(fetching, token, time.monotonic(), limiter=self._fetchers)
        else:
            caller = caller_of(token, self._token_key)

        # By what is signed, since a signature can be written in more than one way.
        return Visitor(caller, hashlib.sha256(token.rpartition(".")[0].encode()).hexdigest())

    def count(self, visitor: Visitor) -> None:
        visitor.caller.require_unexpired()
        if not self._rates.hit(self._rate, visitor.token_id):
            seconds = math.ceil(self._rates.get_window_stats(self._rate, visitor.token_id).reset_time - time.time())
            raise TooManyRequests(
                Message("A token may make {amount} requests a minute.", self._rate.amount), max(seconds, 1)
            )

    @asynccontextmanager
    async def turn(self, visitor: Visitor) -> AsyncIterator[None]:
        """One token's requests wait for each other, and leave the remaining threads to other tokens."""
        queue = self._queues.setdefault(visitor.token_id, _Queue(asyncio.Semaphore(self._settings.requests_at_once)))
        if queue.length >= self._settings.requests_at_once + MOST_WAITING:
            raise TooManyRequests(Message("A token may have {limit} requests waiting.", MOST_WAITING), 1)
        queue.length += 1
        try:
            async with queue.turns:
                yield
        finally:
            queue.length -= 1
            if not queue.length:
                del self._queues[visitor.token_id]

    @contextmanager
    def subscribed(self, visitor: Visitor) -> Iterator[None]:
        if self._subscriptions[visitor.token_id] >= self._settings.max_subscriptions:
            raise LimitExceeded(
                "A token may have {max_subscriptions} operations open on WebSockets.", self._settings.max_subscriptions
            )
        self._subscriptions[visitor.token_id] += 1
        try:
            yield
        finally:
            self._subscriptions[visitor.token_id] -= 1
            if not self._subscriptions[visitor.token_id]:
                del self._subscriptions[visitor.token_id]
