"""Standard output and standard error, whose readers may leave at any time."""

import io
import os
import sys
from typing import Any, TextIO


class _Outlet(io.FileIO):
    """Below every buffer, so that neither typer, rich nor Python's exit sees a broken pipe."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except ConnectionError:
            discard(self.fileno())
            return super().write(data)


def outlast_readers() -> None:
    """From here on, what nobody reads is dropped, and the command ends as it would have."""
    if sys.stdout is sys.__stdout__:
        sys.stdout = _outlasting(sys.stdout)
    if sys.stderr is sys.__stderr__:
        sys.stderr = _outlasting(sys.stderr)


def discard(descriptor: int) -> None:
    with io.FileIO(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), descriptor)


def warn(text: str) -> None:
    """A line of `atp`'s own on standard error for each line of `text`."""
    for line in text.splitlines():
        print(f"atp: {line}", file=sys.stderr)


def _outlasting(stream: TextIO | None) -> TextIO:
    """Python has None for a stream that was closed from the start."""
    if not isinstance(stream, io.TextIOWrapper):
        return io.TextIOWrapper(io.FileIO(os.devnull, "w"), "utf-8", "replace")
    outlet = _Outlet(stream.fileno(), "w", closefd=False)
    return io.TextIOWrapper(
        io.BufferedWriter(outlet),
        stream.encoding,
        stream.errors,
        line_buffering=stream.line_buffering or stream.write_through,
    )
