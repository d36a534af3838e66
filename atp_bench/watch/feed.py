"""Hands the latest view from the run's thread to the server's. Neither ever waits for the other."""

import asyncio
import json
from collections.abc import AsyncIterator
from typing import Any, Final

Json = dict[str, Any]

_LOOK_EVERY_S: Final = 0.03


class Feed:
    def __init__(self) -> None:
        self.followers = 0
        self._latest: str | None = None
        self._closed = False

    def publish(self, view: Json) -> None:
        self._latest = json.dumps(view, separators=(",", ":"))

    def close(self) -> None:
        self._closed = True

    async def follow(self) -> AsyncIterator[str]:
        """Each view is whole, so a slow follower may miss any but the last."""
        self.followers += 1
        try:
            given = None
            while not self._closed or given is not self._latest:
                if self._latest is None or self._latest is given:
                    await asyncio.sleep(_LOOK_EVERY_S)
                else:
                    given = self._latest
                    yield given
        finally:
            self.followers -= 1
