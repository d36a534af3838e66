"""A level line on which a second equipped train follows the first."""

import tomli_w

from atp_bench.scenario.file import plain_scenario, with_events
from atp_bench.scenario.scenario import Departure
from cpu_emul.node import DriverStyle
from tests.system.knockouts.proving_ground import stretch


def level_line(folder, stops_m, limit_kmh=80, dwell_s=0, block_m=200, shuttle=False, **tables):
    """The train's front halts at each of `stops_m`. It has no signal."""
    end_m = stops_m[-1] + 200
    track = {
        **stretch(-200, end_m, name="main", down_end="closed", up_end="closed", lay_beacons=True),
        "limits": [{"from": "-200 m", "speed": f"{limit_kmh} km/h"}],
        "blocks": [{"from": f"{at_m} m"} for at_m in (-200, *range(20, end_m - 20, block_m))],
        "platforms": [
            stretch(at_m - 123, at_m + 4, name=f"P{at_m}", side="left") for at_m in stops_m
        ],
    }
    calls = [
        {"platform": f"P{at_m}", "at": f"{at_m} m", "dwell": f"{dwell_s if at_m else 0} s"}
        for at_m in stops_m
    ]
    back = [{"platform": call["platform"], "direction": "down"} for call in reversed(calls)]
    services = [{"name": "out", "calls": calls}, {"name": "back", "calls": back}]
    project = {"format": 1, "tracks": [track], "services": services[: 1 + shuttle], **tables}
    folder.mkdir(exist_ok=True)
    (folder / "project.toml").write_text(tomli_w.dumps(project))
    return str(folder)


def chase(project, seconds, *events, service=None):
    """A careful driver, and after him a reckless one, who enters as soon as there is room."""
    trains = (Departure(), Departure(service, 0, DriverStyle.RECKLESS))
    scenario = plain_scenario()._replace(
        project=project, mode="sim", trains=trains, duration_ms=seconds * 1000
    )
    return with_events(scenario, events)
