"""The one place where the files that users write are read and decoded."""

import codecs
import json
import re
import tomllib
import unicodedata
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Final

from atp_bench.errors import InputError, cannot_read

MAX_FILE_BYTES: Final = 8 * 1024 * 1024
MAX_NESTING: Final = 32
MAX_ENTRIES: Final = 50_000
"""Of one list or table."""
_MARKS: Final = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ODD_SPACES: Final = re.compile(
    "[\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}\N{IDEOGRAPHIC SPACE}]"
)
_INVISIBLE: Final = re.compile("[\N{ZERO WIDTH SPACE}\N{ZERO WIDTH NO-BREAK SPACE}]")
_ENDLESS_KEY: Final = re.compile(r"^[ \t\[]*+(?:[\w\"' -]++\.){1000}", re.MULTILINE)
"""tomllib takes quadratic time over the parts of a dotted key."""
_SYNTAX_PLACE: Final = re.compile(r"line (\d+),? column (\d+)")
_QUOTED_CHARACTERS: Final = 40
_TOO_DEEP: Final = f"nested too deeply; the limit is {MAX_NESTING} levels"


def read_text(path: Path) -> str:
    """UTF-8, or what a byte-order mark says, with any line ends; made plain."""
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise cannot_read(path, error) from error
    if len(raw) > MAX_FILE_BYTES:
        raise InputError(f"{path}: larger than the limit of {MAX_FILE_BYTES >> 20} MiB")
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8")
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}: line {line}: not valid Unicode; save it as UTF-8") from error
    if "\0" in text:
        raise InputError(f"{path}: binary, or UTF-16 with no byte-order mark; save it as UTF-8")
    return plain(text.replace("\r\n", "\n").replace("\r", "\n"))


def plain(text: str) -> str:
    """Texts that look alike become equal: one kind of space, and accents joined to letters."""
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", _ODD_SPACES.sub(" ", text)))


def read_toml(path: Path) -> dict[str, Any]:
    content: dict[str, Any] = _read(path, "TOML", _parse_toml)
    return content


def read_json(path: Path) -> Any:
    return _read(path, "JSON", partial(json.loads, object_pairs_hook=_without_repeats))


def _read(path: Path, language: str, parse: Callable[[str], Any]) -> Any:
    text = read_text(path)
    if not text.strip():
        raise InputError(f"{path}: is empty")
    try:
        content = parse(text)
    except ValueError as error:
        cause = f"{error}{_what_stands_there(text, str(error))}"
        raise InputError(f"{path}: not valid {language}: {cause}") from error
    except RecursionError as error:
        raise InputError(f"{path}: {_TOO_DEEP}") from error
    _check_size(content, path)
    return content


def _parse_toml(text: str) -> dict[str, Any]:
    if _ENDLESS_KEY.search(text):
        raise RecursionError
    return tomllib.loads(text)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key {key!r} stands twice in one object")
        table[key] = value
    return table


def _what_stands_there(text: str, message: str) -> str:
    """Quotes the place that a parser names, and names a character that passes for another."""
    place = _SYNTAX_PLACE.search(message)
    if place is None:
        return ""
    line, column = text.split("\n")[int(place[1]) - 1], int(place[2]) - 1
    near = line[max(column - _QUOTED_CHARACTERS, 0) : column + _QUOTED_CHARACTERS].strip()
    character = line[column : column + 1]
    if character.isalpha() or character.isascii():
        return f", in {near!r}"
    name = unicodedata.name(character, "control character").lower()
    return f", in {near!r}; {character!r} is a {name}, not the plain character"


def _check_size(content: object, path: Path) -> None:
    level = [content]
    for _ in range(MAX_NESTING + 1):
        holders = [each for each in level if isinstance(each, dict | list)]
        if not holders:
            return
        if (most := max(map(len, holders))) > MAX_ENTRIES:
            raise InputError(
                f"{path}: a list or table has {most} entries; the limit is {MAX_ENTRIES}"
            )
        level = [
            item for each in holders for item in (each.values() if isinstance(each, dict) else each)
        ]
    raise InputError(f"{path}: {_TOO_DEEP}")
