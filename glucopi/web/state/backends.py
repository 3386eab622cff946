"""Two flask-caching backends that add what a tab needs: a lock, a reprieve, and a size limit.

The stock SimpleCache keeps expired entries in memory until it is full, and then evicts live ones.
Neither will do for patient data.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, NamedTuple
from weakref import WeakValueDictionary, ref

import redis
from flask import Flask
from flask_caching import Cache
from flask_caching.backends.base import BaseCache
from flask_caching.backends.rediscache import RedisCache
from redis.backoff import NoBackoff
from redis.retry import Retry

from glucopi.web.faults import StoreFullError, StoreUnavailableError
from glucopi.web.settings import Settings

_SHARE_OPEN_TO_UPLOADS = 0.85
"""The rest of the store is kept for the work already in it to grow."""
_SWEEP_SECONDS = 1.0
_REDIS_TIMEOUT_SECONDS = 2.0
_LOCK_SECONDS = 120.0


class _Entry(NamedTuple):
    content: bytes
    expires: float


class MemoryBackend(BaseCache):
    """Bytes in this process's memory. Entries leave when they expire, and never before."""

    def __init__(self, default_timeout: int, capacity_bytes: int) -> None:
        super().__init__(default_timeout)
        self._lifetime = default_timeout
        self._capacity = capacity_bytes
        self._entries: dict[str, _Entry] = {}
        self._guard = threading.RLock()
        self._locks: WeakValueDictionary[str, threading.RLock] = WeakValueDictionary()
        threading.Thread(target=_sweep_while_alive, args=(ref(self),), daemon=True).start()

    @classmethod
    def factory(
        cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]
    ) -> "MemoryBackend":
        """Build the backend, as flask-caching asks."""
        return cls(kwargs["default_timeout"], kwargs["capacity_bytes"])

    @property
    def used_bytes(self) -> int:
        """The size of everything held."""
        with self._guard:
            return sum(len(entry.content) for entry in self._entries.values())

    def get(self, key: str) -> bytes | None:
        """Return an entry that has not expired."""
        entry = self._entries.get(key)
        return entry.content if entry and entry.expires > time.monotonic() else None

    def set(self, key: str, value: Any, timeout: object = None) -> bool:
        """Store an entry, or raise StoreFullError and keep the old one."""
        with self._guard:
            if self.used_bytes - len(self.get(key) or b"") + len(value) > self._capacity:
                raise StoreFullError
            self._entries[key] = _Entry(value, time.monotonic() + self._lifetime)
        return True

    def delete(self, key: str) -> bool:
        """Remove an entry."""
        with self._guard:
            return self._entries.pop(key, None) is not None

    def touch(self, key: str) -> None:
        """Start an entry's idle time again."""
        with self._guard:
            if content := self.get(key):
                self._entries[key] = _Entry(content, time.monotonic() + self._lifetime)

    def lock(self, key: str) -> AbstractContextManager[object]:
        """Return the lock for one tab's changes."""
        with self._guard:
            return self._locks.setdefault(key, threading.RLock())

    def has_room(self, size: int) -> bool:
        """Whether this many bytes of new data may come in."""
        return self.used_bytes + size <= _SHARE_OPEN_TO_UPLOADS * self._capacity

    def sweep(self) -> None:
        """Remove what has expired."""
        with self._guard:
            self._entries = {key: entry for key, entry in self._entries.items() if self.get(key)}


def _sweep_while_alive(reference: "ref[MemoryBackend]") -> None:
    while backend := reference():
        backend.sweep()
        del backend
        time.sleep(_SWEEP_SECONDS)


class RedisBackend(RedisCache):
    """Bytes in Redis, shared between processes, with its failures turned into ours."""

    @classmethod
    def factory(
        cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]
    ) -> "RedisBackend":
        """Build the backend, with timeouts short enough that a page never hangs on it."""
        client = redis.Redis.from_url(
            kwargs["url"],
            socket_timeout=_REDIS_TIMEOUT_SECONDS,
            socket_connect_timeout=_REDIS_TIMEOUT_SECONDS,
            retry=Retry(NoBackoff(), 1),
        )
        return cls(client, default_timeout=kwargs["default_timeout"])

    def get(self, key: str) -> bytes | None:
        """Return an entry that has not expired."""
        with _reaching_redis():
            content: bytes | None = self._read_client.get(key)
        return content

    def set(self, key: str, value: Any, timeout: object = None) -> bool:
        """Store an entry, or raise StoreFullError and keep the old one."""
        with _reaching_redis():
            return bool(self._write_client.set(key, value, ex=self.default_timeout))

    def delete(self, key: str) -> bool:
        """Remove an entry."""
        with _reaching_redis():
            return super().delete(key)

    def touch(self, key: str) -> None:
        """Start an entry's idle time again."""
        with _reaching_redis():
            self._write_client.expire(key, self.default_timeout)

    @contextmanager
    def lock(self, key: str) -> Iterator[None]:
        """Hold the lock for one tab's changes, across processes."""
        lock = self._write_client.lock(
            f"{key}:lock", timeout=_LOCK_SECONDS, sleep=0.01, blocking_timeout=_LOCK_SECONDS / 4
        )
        with _reaching_redis(), lock:
            yield

    def has_room(self, size: int) -> bool:
        """Whether this many bytes of new data may come in, by Redis's own ``maxmemory``."""
        with _reaching_redis():
            memory = self._read_client.info("memory")
        limit = memory.get("maxmemory")
        return not limit or bool(memory["used_memory"] + size <= _SHARE_OPEN_TO_UPLOADS * limit)


@contextmanager
def _reaching_redis() -> Iterator[None]:
    try:
        yield
    except redis.exceptions.OutOfMemoryError:
        raise StoreFullError from None
    except redis.RedisError:
        raise StoreUnavailableError from None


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
