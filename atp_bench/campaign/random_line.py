"""Invents a line: a project with random stations, limits, slopes and zones."""

from itertools import accumulate, pairwise
from random import Random
from typing import Any, Final

from atp_bench.offline.source import FORMAT

Document = dict[str, Any]
"""The content of a TOML file."""

_LEAD_IN_M: Final = 300
_RUN_OFF_M: Final = 200
_BEHIND_STOP_M: Final = 123
_BEYOND_STOP_M: Final = 4
"""With the above, a platform for the default train."""
_STOP_TO_SIGNAL_M: Final = 60
_STEEPEST_PERMIL: Final = 35


def random_line(chance: Random) -> Document:
    gaps_m = [chance.randrange(350, 900) for _ in range(chance.randint(3, 4))]
    stops_m = [0, *accumulate(gaps_m)]
    low_m, high_m = -_LEAD_IN_M, stops_m[-1] + _RUN_OFF_M
    track = {
        "name": "main",
        **_stretch(low_m, high_m),
        "down_end": "closed",
        "up_end": "closed",
        "lay_beacons": True,
        "limits": [
            {"from": f"{at_m} m", "speed": f"{chance.randrange(35, 101, 5)} km/h"}
            for at_m in _steps_m(chance, low_m, high_m)
        ],
        "gradients": [
            {
                "from": f"{at_m} m",
                "slope": f"{chance.randint(-_STEEPEST_PERMIL, _STEEPEST_PERMIL)} permil",
            }
            for at_m in _steps_m(chance, low_m, high_m)
        ],
        "blocks": [
            {"from": f"{low_m} m"},
            {"from": f"{chance.choice(stops_m[1:-1]) - 200} m", "zc": 2},
        ],
        "platforms": [_platform(chance, at_m) for at_m in stops_m],
        "signals": [
            {"name": f"S{at_m}", "at": f"{at_m + _STOP_TO_SIGNAL_M} m"} for at_m in stops_m[:-1]
        ],
        "zones": [_zone(chance, *leg_m) for leg_m in pairwise(stops_m)],
    }
    calls = [
        {"platform": f"P{at_m}", "at": f"{at_m} m", "dwell": "8 s" if at_m else "0 s"}
        for at_m in stops_m
    ]
    return {
        "format": FORMAT,
        "name": "random",
        "areas": [{"zc": zc, "lc": 1, "version": 1} for zc in (1, 2)],
        "tracks": [track],
        "services": [{"name": "all_stops", "calls": calls}],
    }


def _stretch(low_m: int, high_m: int) -> Document:
    return {"from": f"{low_m} m", "to": f"{high_m} m"}


def _steps_m(chance: Random, low_m: int, high_m: int) -> list[int]:
    """One in 250 m on average, and some shorter than the train."""
    return [low_m, *sorted(chance.sample(range(low_m + 1, high_m), (high_m - low_m) // 250))]


def _platform(chance: Random, stop_m: int) -> Document:
    return {
        "name": f"P{stop_m}",
        **_stretch(stop_m - _BEHIND_STOP_M, stop_m + _BEYOND_STOP_M),
        "side": chance.choice(["left", "right"]),
        "psd": chance.random() < 0.7,
    }


def _zone(chance: Random, from_stop_m: int, to_stop_m: int) -> Document:
    low_m = chance.randrange(from_stop_m + 2 * _STOP_TO_SIGNAL_M, to_stop_m - 200)
    kind = chance.choice([{"kind": "protection"}, {"kind": "bsr", "speed": "30 km/h"}])
    return {"name": f"Z{low_m}", **_stretch(low_m, low_m + 60), **kind}
