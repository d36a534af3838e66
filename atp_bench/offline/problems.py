"""Gathers what is wrong with a project, so that one build reports all of it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from atp_bench.errors import InputError, suggestion


class Problems:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._lines: list[str] = []

    def add(self, place: str, cause: str) -> None:
        self._lines.append(f"{self._path}: {place}: {cause}")

    def add_repeats(self, place: str, names: Iterable[object]) -> None:
        for name, count in Counter(names).items():
            if count > 1:
                self.add(place, f"{name!r} is used {count} times")

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        """Notes a ProjectError raised within, and carries on after the `with`."""
        try:
            yield
        except ProjectError as error:
            self.add(place, str(error))

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """The same for an InputError, whose lines already say where."""
        try:
            yield
        except InputError as error:
            self._lines += str(error).splitlines()

    @contextmanager
    def prerequisite(self) -> Iterator[None]:
        """Gives up if a problem is added within, for later checks would only echo it."""
        known = len(self._lines)
        yield
        if len(self._lines) > known:
            raise self.error()

    def error(self) -> InputError:
        return InputError("\n".join(dict.fromkeys(self._lines)))

    def raise_if_any(self) -> None:
        if self._lines:
            raise self.error()


class ProjectError(Exception):
    """The cause of one problem. Whoever catches it knows the place."""


def unknown(kind: str, name: str, known: Iterable[str]) -> ProjectError:
    return ProjectError(f"there is no {kind} {name!r}.{suggestion(name, known)}")


def metres(length_mm: int) -> str:
    """As a project would write it."""
    return f"{length_mm / 1000:.3f}".rstrip("0").removesuffix(".") + " m"
