"""The two ways in which the bench gives up. The command line shows either without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches

from cpu_emul.runner.disk import is_disk_full


class InputError(Exception):
    """Bad input or usage. The text names the file, the place and the cause, a problem a line."""


class BenchError(Exception):
    """The input was good, but the bench could not run it."""


class FullDiskError(BenchError):
    def __init__(self, where: object) -> None:
        super().__init__(f"{where}: the disk is full, or its quota is used up")


def cannot_read(where: object, error: OSError) -> InputError:
    return InputError(f"{where}: cannot be read: {error.strerror}")


def cannot_write(where: object, error: OSError) -> Exception:
    """A full disk is no fault of the path that the user gave."""
    if is_disk_full(error):
        return FullDiskError(where)
    return InputError(f"{where}: cannot be written: {error.strerror}")


def refuse_later_format(where: object, written: object, latest: int) -> None:
    """To be called before validation, which would only list what this release does not know."""
    if isinstance(written, int) and written > latest:
        raise InputError(
            f"{where}: format: is {written}, of a later release; "
            f"this release reads format {latest}, so upgrade it"
        )


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence to append to an error about `word`; empty if nothing known is like it."""
    spelt = {name.lower(): name for name in known}
    matches = [spelt[name] for name in get_close_matches(word.lower(), spelt, n=3, cutoff=0.7)]
    return f" Did you mean {' or '.join(map(repr, matches))}?" if matches else ""
