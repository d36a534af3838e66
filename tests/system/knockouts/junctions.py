"""The rows of the ground at crossings, fouling zones and termini, with their own small lines."""

from cpu_emul.cbi.dispatcher import Dispatcher
from cpu_emul.cbi.route_table import Hold
from cpu_emul.cbi.routes import Routes
from cpu_emul.cbi.signals import Signals
from cpu_emul.node import DriverStyle
from cpu_emul.zc.other_trains import OtherTrains
from tests.system.knockouts.proving_ground import Exercise, stretch
from tests.system.knockouts.row import Knockout, Patch, gives, instead

_CLOSED = {"down_end": "closed", "up_end": "closed"}


def _track(name, low_m, high_m, *signals, **keys):
    limits = [{"from": f"{low_m} m", "speed": "80 km/h"}]
    return stretch(
        low_m, high_m, name=name, limits=limits, signals=signals, lay_beacons=True, **keys
    )


def _signal(name, at_m, **keys):
    return {"name": name, "at": f"{at_m} m", **keys}


def _call(track, at_m, *routes, **keys):
    return {"track": track, "at": f"{at_m} m", "routes": routes, **keys}


def _line(tracks, routes, *services, **keys):
    """A train runs each service, and enters as soon as it can."""
    names = [f"service_{number}" for number in range(len(services))]
    return {
        "tracks": tracks,
        "routes": [
            {"name": name, "signal": signal, "points": lies} for name, signal, lies in routes
        ],
        "services": [{"name": n, "calls": calls} for n, calls in zip(names, services, strict=True)],
        "trains": [{"service": name, "start": "0 s"} for name in names],
        **keys,
    }


# fmt: off
_JOINTS = [{"from": "-300 m"}, {"from": "500 m"}]
_CROSSING = _line(
    [_track(name, -300, 1000, _signal(name.upper(), 40), blocks=_JOINTS, **_CLOSED)
     for name in "ab"],
    [("over_a", "A", {}), ("over_b", "B", {})],
    [_call("a", 0, "over_a"), _call("a", 800)],
    [_call("b", 0, "over_b"), _call("b", 800)],
    crossings=[{"name": "X", "tracks": ["a", "b"], "at": ["50 m", "50 m"], "fouling": "5 m"}])

def _fork(point_m):
    return _line(
        [_track("main", -300, point_m, _signal("S", 100), down_end="closed"),
         *(_track(name, point_m, 1000, up_end="closed") for name in ("straight", "spur"))],
        [("ahead", "S", {"P": "normal"})],
        [_call("main", 0, "ahead"), _call("straight", 800)],
        points=[{"name": "P", "toe": "main.up", "normal": "straight.down", "reverse": "spur.down",
                 "fouling": "40 m"}])

# Two tracks merge into one, which ends in a platform.
_TERMINUS = _line(
    [_track("inward", -300, 60, _signal("H", 40), down_end="closed"),
     _track("outward", -300, 60, down_end="closed"),
     _track("single", 60, 400, _signal("N", 100), _signal("Q", 140, direction="down"),
            up_end="closed")],
    [("onto_single", "H", {}), ("to_platform", "N", {}), ("out", "Q", {"P": "reverse"})],
    [_call("single", 180, "out", direction="down"), _call("outward", -200)],
    [_call("inward", 0, "onto_single", "to_platform"), _call("single", 300)],
    points=[{"name": "P", "toe": "single.down", "normal": "inward.up", "reverse": "outward.up"}])

_OVERLAP = _line(
    [_track("main", -300, 1000, _signal("S", 100, overlap="80 m"), **_CLOSED)], [],
    [_call("main", 270), _call("main", 800)],
    [_call("main", 0), _call("main", 800)])

JUNCTION_EXERCISES = {
    "two trains at a crossing": Exercise(30, line=_CROSSING),
    "train too near a point": Exercise(7, ("2s: place train 2 at 170 m on spur",),
                                       line=_fork(150)),
    "train too near a point beyond the signal": Exercise(
        24, ("20s: place train 2 at 420 m on spur",), line=_fork(400)),
    "two trains at a terminus": Exercise(
        100, ("0s: cancel route out for 3s",), DriverStyle.CAREFUL, line=_TERMINUS),
    "equipped train in an overlap": Exercise(6, line=_OVERLAP),
}


def _release_all(self, lock):
    lock.released_blocks = len(lock.route.beyond)


def _release_behind_the_head(self, lock):
    train = self._detection.blocks_of(lock.inside)
    reached = [index for index, block in enumerate(lock.route.beyond) if block in train]
    lock.released_blocks = max(reached, default=0)


JUNCTIONS = (
    Knockout("routes may cross", "two trains at a crossing", "interlocking cbi",
             "drop train->cbi 5%", Patch(Hold, "fouls", gives(False))),
    Knockout("a signal clears past a train that fouls a point", "train too near a point",
             "interlocking cbi", "repeat cbi->train", Patch(Signals, "_is_fouled", gives(False))),
    Knockout("the ZC leads past a train that fouls a point",
             "train too near a point beyond the signal", "authority zc", "repeat train->zc",
             Patch(OtherTrains, "_fouled", gives([]))),
    Knockout("a section is released ahead of its train", "route asked for aside",
             "interlocking cbi", "insert train->cbi",
             Patch(Routes, "_release_sections", instead(_release_all))),
    Knockout("a section is released under its train", "two trains at a crossing",
             "interlocking cbi", "repeat train->cbi",
             Patch(Routes, "_release_sections", instead(_release_behind_the_head))),
    Knockout("a signal stays clear behind its train", "two trains at a crossing",
             "interlocking cbi", "drop cbi->train 5%", Patch(Signals, "_is_used_up", gives(False))),
    Knockout("a train is let in against one that must come out", "two trains at a terminus",
             "progress cbi", "repeat cbi->zc", Patch(Dispatcher, "_would_trap", gives(False))),
    Knockout("an overlap may hold an equipped train", "equipped train in an overlap",
             "interlocking cbi", "drift cbi clock by 0.1%",
             Patch(Signals, "_holds_train_ahead", gives(False))),
)
# fmt: on
