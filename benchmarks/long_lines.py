"""Lines that begin alike and differ in size, so that a train does the same work on each."""

import json
from pathlib import Path
from typing import Any, Final

from atp_bench.campaign.lines import Line
from atp_bench.offline.beacons import MAX_BEACONS
from atp_bench.offline.source import PROJECT_FILE
from atp_bench.offline.topology import MAX_BLOCKS
from atp_bench.offline.ttobench import import_track
from atp_bench.offline.ttobench_track import read_track
from atp_bench.text_files import read_json, read_toml
from atp_runtime.data.vital_data import read_vital_data

_PLAIN_TRACK: Final = {
    "metadata": {},
    "stops": {"unit": "m", "values": list(range(0, 21_000, 1500))},
    "speed limits": {"units": {"position": "m", "velocity": "km/h"}, "values": [[0, 80]]},
}
"""Stands in for the demo's line, which is no TTOBench track."""
_TAIL_BLOCK_M: Final = 150


def repeated(track: Path | None, times: int, folder: Path) -> Line:
    """The track, laid end to end so many times."""
    if track:
        read_track(track)  # So that an error names the user's file.
    once: Any = read_json(track) if track else _PLAIN_TRACK
    stops = once["stops"]["values"]
    starts = [lap * stops[-1] for lap in range(times)]
    whole = {
        "metadata": {},
        "stops": once["stops"] | {"values": [0, *(s + at for s in starts for at in stops[1:])]},
    }
    for key in {"speed limits", "gradients"} & once.keys():
        steps = [[start + at, value] for start in starts for at, value in once[key]["values"]]
        whole[key] = once[key] | {"values": steps}
    path = folder / f"times-{times}.json"
    path.write_text(json.dumps(whole), "utf-8")
    return Line(path.stem, read_toml(import_track(path, folder / path.stem) / PROJECT_FILE))


def filled(line: Line) -> Line:
    """With a tail of plain track that brings the map to its limits of blocks and beacons."""
    guess = MAX_BLOCKS
    site = _with_tail(line, guess).build("all_stops")
    beacons = len(read_vital_data(site.vital_data).track_map.beacons)
    return _with_tail(line, guess + MAX_BEACONS - beacons)


def with_trains(line: Line, trains: int) -> Line:
    """They all set off at once, each from its own stop, and serve the stops that lie ahead."""
    (service,) = line.source["services"]
    calls = service["calls"]
    services = [
        {"name": f"from_{first}", "calls": [calls[first] | {"dwell": "0 s"}, *calls[first + 1 :]]}
        for first in range(trains)
    ]
    duties = [{"service": each["name"], "start": "0 s"} for each in services]
    return Line(line.name, line.source | {"services": services, "trains": duties})


def _with_tail(line: Line, beacons: int) -> Line:
    (track,) = line.source["tracks"]
    start_m = round(float(track["to"].removesuffix(" m")))
    length_m = (MAX_BLOCKS - len(track["blocks"])) * _TAIL_BLOCK_M
    joints_m = range(start_m, start_m + length_m, _TAIL_BLOCK_M)
    places_m = [start_m + length_m * number // beacons for number in range(beacons)]
    track = track | {
        "to": f"{start_m + length_m} m",
        "blocks": [*track["blocks"], *({"from": f"{at_m} m"} for at_m in joints_m)],
        "beacons": [{"at": f"{at_m} m"} for at_m in places_m],
    }
    return Line("full", line.source | {"tracks": [track]})
