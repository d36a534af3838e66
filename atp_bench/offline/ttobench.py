"""Makes an editable project from a TTOBench track, adding what an ATP needs and the file lacks."""

import json
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path
from typing import Final

from atp_bench.errors import InputError, cannot_write
from atp_bench.offline.problems import metres
from atp_bench.offline.settings import compile_settings
from atp_bench.offline.source import FORMAT, PROJECT_FILE
from atp_bench.offline.ttobench_track import ImportedTrack, read_track
from atp_runtime.arithmetic import ceil_div

_PLATFORM_MARGIN_MM: Final = 4_000
_STOP_TO_SIGNAL_MM: Final = 60_000
"""The ATP allows for its reaction time under full traction, so a stop needs room beyond it."""
_LEAD_IN_MM: Final = 300_000
_RUN_OFF_MM: Final = 200_000
_LONGEST_BLOCK_MM: Final = 500_000
_DWELL: Final = "20 s"

_TEMPLATE: Final = """\
# Imported from a track in the format of TTOBench (github.com/nuorail/ttobench).
#   file: {file}
{credits}
#
# From that file: the positions of the stops, the speed limits and the gradients. Its curvatures,
# tunnels and ETCS data are not used. All that is marked SYNTHETIC was added by the import, and
# says nothing about the real line; nor does the train, which is the default one.
format = {format}
name = {name}

[[tracks]]
name = "main"
# SYNTHETIC: the track before the first stop and beyond the last, where the first and the last
# limit and gradient carry on.
from = "{low}"
to = "{high}"
down_end = "closed"
up_end = "closed"

limits = {limits}

gradients = {gradients}

# SYNTHETIC: the platforms, their names, their sides and their doors.
platforms = {platforms}

# SYNTHETIC: a starting signal after each stop, with an automatic route to the next.
signals = {signals}

# SYNTHETIC: the blocks, all of one ZC and one CBI.
blocks = {blocks}

# SYNTHETIC: the beacons, which each build lays to suit the stops.
lay_beacons = true

[[services]]
name = "all_stops"
# The positions are the file's; the dwells are SYNTHETIC.
calls = {calls}
"""


def import_track(track: Path, out: Path) -> Path:
    """Writes project.toml in the folder `out`, unless there is one, and returns the folder."""
    text = _project_text(read_track(track), track)
    path = out / PROJECT_FILE
    try:
        if path.exists():
            raise InputError(f"{path}: already exists; remove it, or choose another folder")
        out.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise cannot_write(path, error) from error
    return out


def _project_text(track: ImportedTrack, path: Path) -> str:
    train_mm = compile_settings({}).train.length_mm
    _check_spacing(track.stops_mm, train_mm + 2 * _PLATFORM_MARGIN_MM, path)
    low_mm, high_mm = -_LEAD_IN_MM, track.stops_mm[-1] + _RUN_OFF_MM
    stops = {f"stop{number}": at_mm for number, at_mm in enumerate(track.stops_mm, start=1)}
    signals_mm = [at_mm + _STOP_TO_SIGNAL_MM for at_mm in track.stops_mm[:-1]]
    credited = ("id", "description", "created by", "library version", "license")
    return _TEMPLATE.format(
        file=_printable(path.name),
        credits="\n".join(
            f"#   {key}: {_printable(track.metadata.get(key, 'not stated'))}" for key in credited
        ),
        format=FORMAT,
        name=json.dumps(
            _printable(track.metadata.get("id", ""))[:80] or "line", ensure_ascii=False
        ),
        low=metres(low_mm),
        high=metres(high_mm),
        limits=_profile(track.limits, "speed", low_mm),
        gradients=_profile(track.gradients, "slope", low_mm),
        platforms=_array(
            f'name = "{name}", from = "{metres(at_mm - train_mm - _PLATFORM_MARGIN_MM)}", '
            f'to = "{metres(at_mm + _PLATFORM_MARGIN_MM)}", side = "left", psd = true'
            for name, at_mm in stops.items()
        ),
        signals=_array(
            f'name = "S{number}", at = "{metres(at_mm)}"'
            for number, at_mm in enumerate(signals_mm, start=1)
        ),
        blocks=_array(
            f'from = "{metres(at_mm)}"' for at_mm in _block_starts([low_mm, *signals_mm, high_mm])
        ),
        calls=_array(
            f'platform = "{name}", at = "{metres(at_mm)}", dwell = "{_DWELL if at_mm else "0 s"}"'
            for name, at_mm in stops.items()
        ),
    )


def _check_spacing(stops_mm: list[int], platform_mm: int, path: Path) -> None:
    problems = [
        f"{path}: stops.values[{number}]: only {metres(at_mm - before_mm)} after the stop before, "
        f"but its platform takes {metres(platform_mm)}"
        for number, (before_mm, at_mm) in enumerate(pairwise(stops_mm), start=2)
        if at_mm - before_mm < platform_mm
    ]
    if problems:
        raise InputError("\n".join(problems))


def _block_starts(joints_mm: list[int]) -> list[int]:
    starts_mm = []
    for low_mm, high_mm in pairwise(joints_mm):
        parts = ceil_div(high_mm - low_mm, _LONGEST_BLOCK_MM)
        whole_metres = (high_mm - low_mm) // 1000
        starts_mm += [low_mm + whole_metres * part // parts * 1000 for part in range(parts)]
    return starts_mm


def _profile(steps: list[tuple[int, str]], key: str, low_mm: int) -> str:
    return _array(
        f'from = "{metres(at_mm or low_mm)}", {key} = "{value}"' for at_mm, value in steps
    )


def _array(tables: Iterable[str]) -> str:
    return "[\n" + "".join(f"    {{ {table} }},\n" for table in tables) + "]"


def _printable(value: object) -> str:
    """On one line, so that nothing in the source can break out of a comment."""
    return "".join(each if each.isprintable() else " " for each in str(value)).strip()
