"""Short runs that leave the ATP no slack: its train is as bad as the settings allow."""

from typing import NamedTuple

import tomli_w

from atp_bench.run.unrecorded import unrecorded_run
from atp_bench.scenario.file import plain_scenario, with_events
from cpu_emul.node import DriverStyle

WORST_TRAIN = {
    "wheel_circumference": "2.7 m",
    "max_traction": "306 kN",
    "rotating_mass": "0 %",
    "resistance_constant": "0 kN",
    "emergency_brake": "0.9 m/s2",
    "traction_cutoff": "1.66 s",
    "brake_build_up": "0.7 s",
}


class Exercise(NamedTuple):
    """The train starts with its front at 0 m, and is under the ATP after about 7 s."""

    seconds: int
    events: tuple[str, ...] = ()
    driver: DriverStyle = DriverStyle.RECKLESS
    track: dict | None = None
    settings: dict | None = None
    point_m: int | None = None
    """Where point P leads off to a spur. The track's last signal has routes `ahead` and `aside`."""
    line: dict | None = None
    """The tables of a project that takes the place of the plain line."""


def stretch(low_m, high_m, **keys):
    return {"from": f"{low_m} m", "to": f"{high_m} m", **keys}


def platforms(first_ends_m=4, **keys):
    return [
        stretch(-123, first_ends_m, name="Start", side="left", **keys),
        stretch(677, 804, name="Goal", side="left"),
    ]


def project(exercise):
    if exercise.line is not None:
        return {"format": 1, "train": WORST_TRAIN, **exercise.line}
    level = {
        **stretch(-300, 1000, name="main", down_end="closed", up_end="closed"),
        "limits": [{"from": "-300 m", "speed": "80 km/h"}],
        "platforms": platforms(),
        "lay_beacons": True,
    }
    calls = [{"platform": "Start", "at": "0 m"}, {"platform": "Goal"}]
    plain = {
        "format": 1,
        "train": WORST_TRAIN,
        "tracks": [level | (exercise.track or {})],
        "settings": exercise.settings or {},
        "services": [{"name": "out", "calls": calls}],
    }
    return plain if exercise.point_m is None else _with_junction(plain, exercise.point_m)


def _with_junction(plain, point_m):
    """Toward the train, route `back` comes along the straight, and `out` from the spur."""
    (main,), (service,) = plain["tracks"], plain["services"]
    start, goal = main["platforms"]
    signal = main["signals"][-1]["name"]
    branch = {
        **stretch(point_m, 1000, up_end="closed", lay_beacons=True),
        "limits": [{"from": f"{point_m} m", "speed": "80 km/h"}],
    }
    toe = {key: value for key, value in main.items() if key != "up_end"}
    back, out = ({"name": name, "at": "600 m", "direction": "down"} for name in "BC")
    service["calls"][0]["routes"] = ["ahead"]
    return plain | {
        "tracks": [
            toe | {"to": f"{point_m} m", "platforms": [start]},
            branch | {"name": "straight", "platforms": [goal], "signals": [back]},
            branch | {"name": "spur", "signals": [out]},
        ],
        "points": [
            {"name": "P", "toe": "main.up", "normal": "straight.down", "reverse": "spur.down"}
        ],
        "routes": [
            {"name": "ahead", "signal": signal, "points": {"P": "normal"}, "automatic": False},
            {"name": "aside", "signal": signal, "points": {"P": "reverse"}, "automatic": False},
            {"name": "back", "signal": "B", "automatic": False},
            {"name": "out", "signal": "C", "automatic": False},
        ],
    }


def first_violation(exercise, folder, fault=None):
    """The scenario expects nothing, so only the monitor can object."""
    events = exercise.events
    if fault is not None:
        # The driver would wait for a core that is dead from the start.
        events = (f"{1 if fault.startswith('kill') else 0}s: {fault}", *events)
    (folder / "project.toml").write_text(tomli_w.dumps(project(exercise)))
    scenario = plain_scenario()._replace(
        project=str(folder), mode="sim", driver=exercise.driver, duration_ms=exercise.seconds * 1000
    )
    with unrecorded_run(with_events(scenario, events)) as run:
        while not (run.is_over or run.monitor.violations):
            run.advance()
        run.monitor.finish(run.time_ms)
    return next(iter(run.monitor.violations), None)
