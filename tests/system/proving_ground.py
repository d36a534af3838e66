"""Short runs that leave the ATP no slack: its train is as bad as the settings allow."""

from typing import NamedTuple

import tomli_w

from atp_bench.campaign.trial import unrecorded_run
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


def stretch(low_m, high_m, **keys):
    return {"from": f"{low_m} m", "to": f"{high_m} m", **keys}


def platforms(first_ends_m=4):
    return [
        stretch(-123, first_ends_m, name="Start", side="left"),
        stretch(677, 804, name="Goal", side="left"),
    ]


def project(exercise):
    level = {
        **stretch(-300, 1000, name="main", down_end="closed", up_end="closed"),
        "limits": [{"from": "-300 m", "speed": "80 km/h"}],
        "platforms": platforms(),
        "lay_beacons": True,
    }
    calls = [{"platform": "Start", "at": "0 m"}, {"platform": "Goal"}]
    return {
        "format": 1,
        "train": WORST_TRAIN,
        "tracks": [level | (exercise.track or {})],
        "settings": exercise.settings or {},
        "services": [{"name": "out", "calls": calls}],
    }


def first_violation(exercise, folder):
    """The scenario expects nothing, so only the monitor can object."""
    (folder / "project.toml").write_text(tomli_w.dumps(project(exercise)))
    scenario = plain_scenario()._replace(
        project=str(folder), mode="sim", driver=exercise.driver, duration_ms=exercise.seconds * 1000
    )
    with unrecorded_run(with_events(scenario, exercise.events)) as run:
        while not (run.is_over or run.monitor.violations):
            run.advance()
        run.monitor.finish(run.time_ms)
    return next(iter(run.monitor.violations), None)


def _limits(*steps):
    return [{"from": f"{at_m} m", "speed": f"{kmh} km/h"} for at_m, kmh in steps]


_DOWNHILL = {"gradients": [{"from": "-300 m", "slope": "-40 permil"}]}
_CAREFUL = DriverStyle.CAREFUL
_BRAKE_AT_6_S = "6s: request emergency brake for 1s"

EXERCISES = {
    # The measured speed moves in steps of a cog a cycle, and this limit is just above one.
    "low limit downhill": Exercise(15, track={"limits": _limits((-300, 45.5)), **_DOWNHILL}),
    "limit that ends under the train": Exercise(
        18, track={"limits": _limits((-300, 45), (20, 80))}
    ),
    "red signal downhill": Exercise(
        42, ("0s: hold signal S",), track={"signals": [{"name": "S", "at": "240 m"}], **_DOWNHILL}
    ),
    "red signal": Exercise(
        25, ("0s: hold signal S",), track={"signals": [{"name": "S", "at": "150 m"}]}
    ),
    "tsr": Exercise(18, ("0s: set tsr 45 km/h from -200 m to 600 m",)),
    "bsr": Exercise(
        20,
        ("0s: raise bsr Z",),
        track={"zones": [stretch(-200, 600, name="Z", kind="bsr", speed="45 km/h")]},
    ),
    "restricted manual": Exercise(
        15, ("0s: driver selects restricted", "3s: driver applies full traction")
    ),
    # Motion toward the empty cab would else be braked first, as an undetectable danger.
    "rollback": Exercise(
        15, ("3s: roll back",), settings={"supervision": {"nude_limit_distance": "9 m"}}
    ),
    "zc lost": Exercise(20, ("12s: kill zc",), _CAREFUL),
    "cores lost": Exercise(8, ("6s: kill end1.cpu1", "6s: kill end2.cpu2")),
    "orders late": Exercise(
        10,
        (
            *(f"5s: delay end{n}.ccnv->end{m}.viom by 2s" for n in (1, 2) for m in (1, 2)),
            _BRAKE_AT_6_S,
        ),
    ),
    "cpu1 lets go": Exercise(
        9,
        (_BRAKE_AT_6_S, *(f"8s: flip end{n}.cpu1.inhibit_emergency_brake bit 0" for n in (1, 2))),
    ),
    "slide": Exercise(17, ("13s: slide 15% gently", "13s: driver brakes")),
    "stop in a long platform": Exercise(
        19, ("7s: driver opens doors",), _CAREFUL, {"platforms": platforms(first_ends_m=150)}
    ),
    "stop half out of the platform": Exercise(19, ("7s: driver opens doors",), _CAREFUL),
    "plain run": Exercise(65, driver=_CAREFUL),
}
