from ipaddress import IPv4Address
from pathlib import Path
from typing import Annotated

import pytest
from pydantic import Field

from atp_bench.errors import InputError
from atp_bench.schema import Metres, Table, by_name, validated
from net.vocabulary import Direction


class Entry(Table):
    length: Metres
    direction: Annotated[Direction, by_name(Direction)] = Direction.UP


class File(Table):
    entries: tuple[Entry, ...] = Field(min_length=1)
    address: IPv4Address | None = None


def problems(content):
    with pytest.raises(InputError) as caught:
        validated(File, content, Path("f"))
    return str(caught.value).splitlines()


def test_quantities_and_names_are_converted():
    file = validated(File, {"entries": [{"length": "2 km", "direction": "Down"}]}, Path("f"))
    assert (file.entries[0].length, file.entries[0].direction) == (2000, Direction.DOWN)


def test_an_unknown_key_hides_no_other_problem():
    assert problems({"colour": 1, "entries": [{"direction": -1}, 5], "address": "x"}) == [
        "f: unknown key 'colour'.",
        "f: entries[1].length: is missing",
        "f: entries[1].direction: expected one of 'up', 'down', not -1",
        "f: entries[2]: expected a table",
        "f: address: Input is not a valid IPv4 address",
    ]


def test_a_mistyped_key_is_not_also_called_missing():
    assert problems({"entries": [{"lenght": "1 m"}]}) == [
        "f: entries[1]: unknown key 'lenght'. Did you mean 'length'?"
    ]


def test_a_list_that_is_really_too_short_is_reported():
    (problem,) = problems({"entries": []})
    assert "at least 1 item" in problem
