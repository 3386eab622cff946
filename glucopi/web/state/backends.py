"""Two flask-caching backends that add what a tab needs: atomic changes, a reprieve, a size limit.

The stock SimpleCache keeps expired entries in memory until it is full, and then evicts live ones.
Neither will do for patient data.
"""

import logging
import re
import threading
import time
from collections import OrderedDict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode
from weakref import ref

import redis
from flask import Flask
from flask_caching import Cache
from flask_caching.backends.base import BaseCache
from redis.backoff import NoBackoff
from redis.exceptions import AskError, OutOfMemoryError, RedisClusterException
from redis.retry import Retry

from glucopi.common.errors import GlucopiError
from glucopi.web.faults import StoreFullError, StoreUnavailableError
from glucopi.web.settings import Settings

REVISION_BYTES = 12
"""An entry begins with this many random bytes, which tell one revision of it from another."""

_SHARE_OPEN_TO_UPLOADS = 0.85
"""The rest of the store is kept for the work already in it to grow."""
_BOOKKEEPING_BYTES = 400
"""What an entry costs besides its content, so that countless tiny ones cannot outgrow the limit."""
_SWEEP_SECONDS = 1.0
_REDIS_TIMEOUT_SECONDS = 2.0

# KEYS are the entries. ARGV is the expected revision, the lifetime, how many bytes are new data,
# and the entries' contents.
_COMMIT_SCRIPT = f"""
local last = {REVISION_BYTES - 1}
local revision = redis.call('GETRANGE', KEYS[1], 0, last)
if revision ~= ARGV[1] then
    -- A commit whose answer was lost is sent again, and finds its own revision.
    return revision == string.sub(ARGV[4], 1, last + 1)
end
if tonumber(ARGV[3]) > 0 then
    local memory = redis.call('INFO', 'memory')
    local limit = {_SHARE_OPEN_TO_UPLOADS} * (string.match(memory, 'maxmemory:(%d+)') or 0)
    if limit > 0 and string.match(memory, 'used_memory:(%d+)') + ARGV[3] > limit then
        return redis.error_reply('OOM no room for new data')
    end
end
local growth = 0
for index, key in ipairs(KEYS) do
    growth = growth + #ARGV[index + 3] - redis.call('STRLEN', key)
end
-- A full Redis refuses only a script's first write, and never a DEL. So a change that grows is
-- refused whole, and one that makes room always goes through.
if growth <= 0 then redis.call('DEL', unpack(KEYS)) end
for index, key in ipairs(KEYS) do
    redis.call('SET', key, ARGV[index + 3], 'EX', ARGV[2])
    if ARGV[index + 3] == '' then redis.call('DEL', key) end
end
return true
"""
_TOUCH_SCRIPT = "for _, key in ipairs(KEYS) do redis.call('EXPIRE', key, ARGV[1]) end"


class _Entry(NamedTuple):
    content: bytes
    expires: float


class MemoryBackend(BaseCache):
    """Bytes in this process's memory. Entries leave when they expire, and never before."""

    def __init__(self, default_timeout: int, capacity_bytes: int) -> None:
        super().__init__(default_timeout)
        self.used_bytes = 0
        self._lifetime = default_timeout
        self._capacity = capacity_bytes
        self._entries: OrderedDict[str, _Entry] = OrderedDict()  # the next to expire comes first
        self._guard = threading.RLock()
        self._sweeper = threading.Thread(target=_sweep_while_alive, args=(ref(self),), daemon=True)

    @classmethod
    def factory(
        cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]
    ) -> "MemoryBackend":
        """Build the backend, as flask-caching asks."""
        return cls(kwargs["default_timeout"], kwargs["capacity_bytes"])

    def get(self, key: str) -> bytes:
        """Return an entry's content, which is empty if there is none."""
        with self._guard:
            self.sweep()
            return self._entries[key].content if key in self._entries else b""

    def commit(self, contents: Mapping[str, bytes], revision: bytes, new_bytes: int) -> bool:
        """Store all of the contents or none. Empty content removes its entry.

        Args:
            contents: By key.
            revision: What the first key's entry must still begin with, or the answer is False.
            new_bytes: How much of the change is new data, as opposed to work in progress.

        Raises:
            StoreFullError: There is no room.
        """
        with self._guard:
            # Not sooner: a WSGI server may fork once the app is made, and no thread survives that.
            if self._sweeper.ident is None:
                self._sweeper.start()
            if self.get(next(iter(contents)))[:REVISION_BYTES] != revision:
                return False
            growth = sum(_cost(new) - _cost(self.get(key)) for key, new in contents.items())
            share = _SHARE_OPEN_TO_UPLOADS if new_bytes > 0 else 1.0
            if self.used_bytes + growth > share * self._capacity:
                raise StoreFullError
            for key, content in contents.items():
                self._put(key, content)
        return True

    def touch(self, keys: Sequence[str]) -> None:
        """Start these entries' idle time again."""
        with self._guard:
            for key in keys:
                self._put(key, self.get(key))

    def sweep(self) -> None:
        """Remove what has expired."""
        with self._guard:
            now = time.monotonic()
            while self._entries:
                oldest = next(iter(self._entries))
                if self._entries[oldest].expires > now:
                    break
                self._put(oldest, b"")

    def _put(self, key: str, content: bytes) -> None:
        if old := self._entries.pop(key, None):
            self.used_bytes -= _cost(old.content)
        if content:
            self._entries[key] = _Entry(content, time.monotonic() + self._lifetime)
            self.used_bytes += _cost(content)


def _cost(content: bytes) -> int:
    return len(content) + _BOOKKEEPING_BYTES if content else 0


def _sweep_while_alive(reference: "ref[MemoryBackend]") -> None:
    while backend := reference():
        backend.sweep()
        del backend
        time.sleep(_SWEEP_SECONDS)


class RedisBackend(BaseCache):
    """Bytes in Redis, shared between processes, with its failures turned into ours.

    It takes no lock in Redis: one left behind by a crash or an outage would freeze its tab.
    """

    def __init__(self, default_timeout: int, url: str) -> None:
        super().__init__(default_timeout)
        self._was_reachable = True
        try:
            self._url = _plain_url(url)
            self.client: Any = self._connect(redis.Redis)
            self.client.connection_pool.make_connection()  # checks the options, and sends nothing
        except (ValueError, TypeError, redis.RedisError):
            # The library's message may quote the password.
            raise GlucopiError(
                "GLUCOPI_REDIS_URL cannot be read, or has an option that is not known. Write it "
                "like redis://:password@host:6379/0, or with rediss:// for TLS."
            ) from None

    @classmethod
    def factory(
        cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]
    ) -> "RedisBackend":
        """Build the backend, as flask-caching asks."""
        return cls(kwargs["default_timeout"], kwargs["url"])

    def get(self, key: str) -> bytes:
        """Return an entry's content, which is empty if there is none."""
        return self._send("GET", key) or b""

    def commit(self, contents: Mapping[str, bytes], revision: bytes, new_bytes: int) -> bool:
        """Do as ``MemoryBackend.commit`` does, within Redis's own ``maxmemory``."""
        arguments = (*contents, revision, self.default_timeout, new_bytes, *contents.values())
        return bool(self._send("EVAL", _COMMIT_SCRIPT, len(contents), *arguments))

    def touch(self, keys: Sequence[str]) -> None:
        """Start these entries' idle time again."""
        self._send("EVAL", _TOUCH_SCRIPT, len(keys), *keys, self.default_timeout)

    def _connect(self, kind: Any) -> Any:
        """Make a client, with timeouts short enough that a page never hangs on it."""
        return kind.from_url(
            self._url,
            socket_timeout=_REDIS_TIMEOUT_SECONDS,
            socket_connect_timeout=_REDIS_TIMEOUT_SECONDS,
            retry=Retry(NoBackoff(), 1),
        )

    def _send(self, *command: object) -> Any:
        try:
            try:
                answer = self.client.execute_command(*command)
            except AskError:  # the address is one node of a cluster, and another has this key
                self.client = self._connect(redis.RedisCluster)
                answer = self.client.execute_command(*command)
        except OutOfMemoryError:
            raise StoreFullError from None
        except (redis.RedisError, RedisClusterException) as error:
            if self._was_reachable:
                logging.getLogger("glucopi").error(
                    "Redis failed (%s). Check that it is running, GLUCOPI_REDIS_URL, and that "
                    "its user may send the commands in docs/deployment.md.",
                    type(error).__name__,
                )
            self._was_reachable = False
            raise StoreUnavailableError from None
        self._was_reachable = True
        return answer


def _plain_url(url: str) -> str:
    """Turn ``?ssl=true``, which other clients take and hosts therefore print, into rediss://."""
    address, _, query = url.partition("?")
    options = dict(parse_qsl(query))
    options.pop("decode_responses", None)  # entries are bytes
    if options.pop("ssl", "false").lower() not in ("false", "no", "off", "0"):
        address = re.sub("^redis:", "rediss:", address)
    return f"{address}?{urlencode(options)}"


Backend = MemoryBackend | RedisBackend


def create_backend(server: Flask, settings: Settings) -> Backend:
    """Set up flask-caching for a server, on Redis if the settings name one."""
    kind = RedisBackend if settings.redis_url else MemoryBackend
    config = {
        "CACHE_TYPE": f"{__name__}.{kind.__name__}",
        "CACHE_DEFAULT_TIMEOUT": settings.idle_seconds,
        "CACHE_OPTIONS": {"url": settings.redis_url, "capacity_bytes": settings.store_mb * 2**20},
    }
    backend = Cache(server, config=config, with_jinja2_ext=False).cache
    assert isinstance(backend, Backend)
    return backend
