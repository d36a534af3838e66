import copy

import pytest
import tomli_w

from atp_bench.errors import InputError
from atp_bench.offline.build import build_project

_TRACK = {
    "name": "main",
    "from": "0 m",
    "to": "2000 m",
    "down_end": "closed",
    "up_end": "closed",
    "limits": [{"from": "0 m", "speed": "80 km/h"}],
    "platforms": [
        {"name": "West", "from": "196 m", "to": "304 m", "side": "left"},
        {"name": "East", "from": "1696 m", "to": "1804 m", "side": "right", "psd": True},
    ],
    "lay_beacons": True,
}


@pytest.fixture
def line():
    """A level project of 2 km with a train of 100 m, as tables that a test may change."""
    return {
        "format": 1,
        "tracks": [copy.deepcopy(_TRACK)],
        "services": [{"name": "out", "calls": [{"platform": "West"}, {"platform": "East"}]}],
        "settings": {
            "train": {"length": "100 m", "end_2_beacon_antenna_distance": ["98 m", "2 m"]}
        },
    }


@pytest.fixture
def fork(line):
    """The same, going on over point P to `left` (normal) and `right`, each 500 m long."""
    del line["tracks"][0]["up_end"]
    for name in ("left", "right"):
        limits = [{"from": "2000 m", "speed": "40 km/h"}]
        extent = {"from": "2000 m", "to": "2500 m", "up_end": "closed"}
        line["tracks"].append({"name": name, **extent, "limits": limits, "lay_beacons": True})
    line["points"] = [
        {"name": "P", "toe": "main.up", "normal": "left.down", "reverse": "right.down"}
    ]
    return line


@pytest.fixture
def write(tmp_path):
    def write_project(tables):
        (tmp_path / "project.toml").write_text(tomli_w.dumps(tables))
        return tmp_path

    return write_project


@pytest.fixture
def build(write, tmp_path):
    return lambda tables: build_project(write(tables), tmp_path / "build")


@pytest.fixture
def refusal(build):
    def text_of_refusal(tables):
        with pytest.raises(InputError) as caught:
            build(tables)
        return str(caught.value)

    return text_of_refusal
