"""The two ways in which the bench gives up. The command line shows either without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(Exception):
    """Bad input or usage. The text names the file, the place and the cause, a problem a line."""


class BenchError(Exception):
    """The input was good, but the bench could not run it."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence to append to an error about `word`; empty if nothing known is like it."""
    spelt = {name.lower(): name for name in known}
    matches = [spelt[name] for name in get_close_matches(word.lower(), spelt, n=3, cutoff=0.7)]
    return f" Did you mean {' or '.join(map(repr, matches))}?" if matches else ""
