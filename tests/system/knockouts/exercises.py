"""Each exercise provokes one hazard, which the sound software must survive."""

from cpu_emul.node import DriverStyle
from tests.system.knockouts.junctions import JUNCTION_EXERCISES
from tests.system.knockouts.proving_ground import Exercise, platforms, stretch


def _limits(*steps):
    return {"limits": [{"from": f"{at_m} m", "speed": f"{kmh} km/h"} for at_m, kmh in steps]}


def _signal(at_m, **keys):
    return {"signals": [{"name": "S", "at": f"{at_m} m", **keys}]}


def _zone(low_m, high_m, kind="protection", **keys):
    return {"zones": [stretch(low_m, high_m, name="Z", kind=kind, **keys)]}


def _etcs(exercise, **settings):
    return exercise._replace(settings={"supervision": {"system": "etcs"}, "etcs": settings})


def _start(*at_rest, track=None):
    """The train stops at about 40 m. These things happen, and then the driver sets off."""
    events = ("7s: driver brakes", *at_rest, "17s: driver applies full traction")
    return Exercise(21, events, track=track)


def _junction(seconds, *events, signal_m=100, point_m=150, **keys):
    return Exercise(seconds, events, track=_signal(signal_m, **keys), point_m=point_m)


_CAREFUL = DriverStyle.CAREFUL
_DOWNHILL = {"gradients": [{"from": "-300 m", "slope": "-40 permil"}]}
_LONG_PLATFORM = {"platforms": platforms(first_ends_m=150)}
_SCREENED_PLATFORM = {"platforms": platforms(first_ends_m=150, psd=True)}
_BRAKE_AT_6_S = "6s: request emergency brake for 1s"
_UNDER_THE_ATP = "8s: driver selects manual"
"""Left to himself, the driver stays in restricted manual while an obstacle is near."""
_HOLD, _RAISE = "hold signal S", "raise protection zone Z"
_TSR = "set tsr 45 km/h from -200 m to 600 m"
_SILENT_TRAIN = ("0s: place train 2 at 400 m", "0s: silence train 2")
_CHANGE_OF_ROUTE = ("cancel route ahead", "set route aside")
_FAST_DOWNHILL = Exercise(14, (_UNDER_THE_ATP,), track=_limits((-300, 30)) | _DOWNHILL)
_OVERLAPS = (f"0s: {_HOLD}", "0s: rbc gives overlaps", _UNDER_THE_ATP)
_BLOCK_BEACONS = {"beacons": [{"at": "20 m", "block_mode": {"direction": "up"}}]}
_BLOCK_SIGNALS = {
    "signals": [
        {"name": "I", "at": "35 m", "initialization": True},
        {"name": "S", "at": "60 m", "overlap": "40 m", "approachable": True},
    ]
}

# fmt: off
_MOTION = {
    # The measured speed moves in steps of a cog a cycle, and this limit is just above one.
    "low limit downhill": Exercise(15, track=_limits((-300, 45.5)) | _DOWNHILL),
    "limit that ends under the train": Exercise(18, track=_limits((-300, 45), (20, 80))),
    "red signal downhill": Exercise(42, (f"0s: {_HOLD}",), track=_signal(240) | _DOWNHILL),
    "red signal": Exercise(25, (f"0s: {_HOLD}",), track=_signal(150)),
    "block mode overrun": Exercise(
        32, ("0s: driver selects block mode", f"0s: {_HOLD}", "2s: driver drives at 14 km/h",
             "11s: driver selects manual"), track=_BLOCK_SIGNALS),
    "block mode by beacons": Exercise(
        32, ("0s: driver selects block mode", f"0s: {_HOLD}", "0s: cut cbi->end1.ccnv",
             "0s: cut cbi->end2.ccnv", "2s: driver drives at 14 km/h",
             "11s: driver selects manual"), track=_BLOCK_SIGNALS | _BLOCK_BEACONS),
    "bsr": Exercise(20, ("0s: raise bsr Z",), track=_zone(-200, 600, "bsr", speed="45 km/h")),
    "zone": Exercise(20, (f"2s: {_RAISE}", _UNDER_THE_ATP), track=_zone(100, 200)),
    "start in a raised zone": _start(f"13s: {_RAISE}", track=_zone(0, 200)),
    "restricted manual": Exercise(
        15, ("0s: driver selects restricted", "3s: driver applies full traction")),
    # Motion toward the empty cab would else be braked first, as an undetectable danger.
    "rollback": Exercise(
        15, ("3s: roll back",), settings={"supervision": {"nude_limit_distance": "9 m"}}),
    "reverse": Exercise(12, ("0s: driver selects reverse",)),
    "key removed": Exercise(11, ("8s: driver removes key",)),
    "slide": Exercise(17, ("13s: slide 15% gently", "13s: driver brakes")),
    "plain run": Exercise(65, driver=_CAREFUL),
}

_FAILURES_ON_BOARD = {
    "cores lost": Exercise(8, ("6s: kill end1.cpu1", "6s: kill end2.cpu2")),
    "orders late": Exercise(10, (
        *(f"5s: delay end{n}.ccnv->end{m}.viom by 2s" for n in (1, 2) for m in (1, 2)),
        _BRAKE_AT_6_S)),
    "cpu1 lets go": Exercise(9, (
        _BRAKE_AT_6_S, *(f"8s: flip end{n}.cpu1.inhibit_emergency_brake bit 0" for n in (1, 2)))),
    "integrity lost": Exercise(10, ("8s: lose integrity",)),
    "coupled": Exercise(10, ("8s: couple end2",)),
}

_PASSENGERS = {
    "stop in a long platform": Exercise(19, ("7s: driver opens doors",), _CAREFUL, _LONG_PLATFORM),
    "stop half out of the platform": Exercise(19, ("7s: driver opens doors",), _CAREFUL),
    "stop on a viaduct": Exercise(
        15, ("7s: driver brakes",), track=_zone(10, 200, "hazardous_evacuation", side="right")),
    "door forced under way": Exercise(10, ("8s: force door A",)),
    "start with a door open": _start("15s: force door A", track=_LONG_PLATFORM),
    "door open, no parking brake": _start(
        "15s: force door A", "15s: fail parking brake", track=_LONG_PLATFORM),
    "start with a psd open": _start("14s: force psd Start open", track=_SCREENED_PLATFORM),
    "psd open, no parking brake": _start(
        "14s: force psd Start open", "14s: fail parking brake", track=_SCREENED_PLATFORM),
    "start while boarding": _start("14s: driver opens doors", track=_SCREENED_PLATFORM),
    "old door orders": Exercise(30, (
        "7s: driver brakes", *(f"12s: delay end{n}.ccnv->cbi by 14s" for n in (1, 2)),
        "13s: driver opens doors", "14.5s: driver closes doors", "14.5s: driver selects restricted",
        "18s: driver drives at 15 km/h"), track=_SCREENED_PLATFORM),
    "end handle": Exercise(6, ("0s: driver waits", "1s: pull end1 handle",
                               "3s: driver applies full traction")),
    "side handle at rest": _start("14s: pull side handle"),
    "side handle on leaving": _start("19s: pull side handle", track=_LONG_PLATFORM),
}

_TSRS = {
    "tsr": Exercise(18, (f"0s: {_TSR}",)),
    "two tsrs": Exercise(5, (f"0s: {_TSR}", "2s: set tsr 30 km/h from 300 m to 400 m")),
    "tsr by one radio": Exercise(18, ("4s: cut lc->end1.ccnv", f"5s: {_TSR}")),
    "tsr left off the list": Exercise(
        14, ("0s: omit tsrs", "0s: set tsr 30 km/h from -200 m to 600 m")),
    "lc lost in a low tsr": Exercise(
        25, ("0s: set tsr 12 km/h from 45 m to 600 m", "4s: kill lc"),
        settings={"inputs": {"tsr_validity": "5 s"}}),
    "tsr unheard by the lc": Exercise(10, ("2s: cut train->lc", f"3s: {_TSR}")),
    "lc restarted": Exercise(8, (f"0s: {_TSR}", "3s: restart lc")),
    "lc store damaged": Exercise(8, (f"0s: {_TSR}", "3s: cut lc->train", "4s: damage lc store")),
}

_OTHER_TRAINS = {
    "train ahead": Exercise(18, ("0s: place train 2 at 110 m", _UNDER_THE_ATP)),
    "silent train": Exercise(9, _SILENT_TRAIN, track=_signal(300)),
    "train in a disturbed section": Exercise(
        12, (*_SILENT_TRAIN, "7s: fail section at 450 m occupied"), track=_signal(300)),
    "train in a section that reads clear": Exercise(
        12, (*_SILENT_TRAIN, "7s: fail section at 450 m clear"), track=_signal(300)),
    "train beyond a signal": Exercise(7, ("2s: place train 2 at 400 m",), track=_signal(300)),
    "train in an overlap": _junction(
        8, "2s: place train 2 at 120 m", overlap="40 m", point_m=400),
    "train unheard by the zc": Exercise(12, ("7s: cut train->zc", "8s: place train 2 at 400 m")),
}

_ROUTES = {
    "point fails": _junction(11, "8s: fail point P", signal_m=10),
    "point fails beyond a signal": _junction(7, "2s: fail point P"),
    "point against an overlap": _junction(7, "2s: fail point P", overlap="80 m"),
    "route cancelled": _junction(7, "2s: cancel route ahead"),
    "route asked for aside": _junction(12, "8s: set route aside", signal_m=30),
    "route asked for against": _junction(5, "2s: set route back"),
    "point wanted under the train": _junction(14, "11s: set route aside", signal_m=10, point_m=30),
    "point wanted in an overlap": _etcs(_junction(
        12, "0s: cancel route ahead", *_OVERLAPS, "9s: set route out", overlap="80 m")),
    "route changed on approach": _junction(11, *(f"8s: {each}" for each in _CHANGE_OF_ROUTE)),
    "cbi restarted on approach": _junction(12, "7s: set route aside", "8s: restart cbi"),
    "cbi wiped on approach": _junction(22, "7s: set route aside", "12s: wipe cbi store"),
}

_FAILURES_ON_THE_GROUND = {
    "zc lost": Exercise(20, ("12s: kill zc",), _CAREFUL),
    "signal held unheard by the zc": Exercise(
        12, ("4s: cut cbi->zc", f"5s: {_HOLD}"), track=_signal(300)),
    "signal held among old statuses": Exercise(
        12, ("0s: insert cbi->zc", f"6s: {_HOLD}"), track=_signal(300)),
    "zone unheard by the cbi": Exercise(
        8, ("2s: cut train->cbi", f"3s: {_RAISE}"), track=_zone(300, 400)),
    "zone raised among old reports": Exercise(
        8, ("0s: insert train->cbi", f"2s: {_RAISE}"), track=_zone(300, 400)),
    "cbi restarted": Exercise(6, (f"0s: {_RAISE}", "3s: restart cbi"), track=_zone(300, 400)),
    "cbi wiped": Exercise(
        6, (f"0s: {_RAISE}", "3s: cut cbi->train", "3.5s: wipe cbi store"), track=_zone(300, 400)),
    "zc restarted": _etcs(Exercise(6, ("0s: rbc stops train at 300 m", "3s: restart zc"))),
    "zc wiped": _etcs(Exercise(
        10, ("0s: rbc stops train at 300 m", "7s: cut zc->train", "7s: wipe zc store"))),
}

_ETCS = {
    "etcs limit downhill": _etcs(_FAST_DOWNHILL),
    "etcs with no service brake": _etcs(_FAST_DOWNHILL, service_brake_interface=False),
    "etcs sudden tsr": _etcs(Exercise(13, ("9s: set tsr 10 km/h from 0 m to 400 m",))),
    "etcs red signal": _etcs(_MOTION["red signal"]),
    "etcs at a red signal": _etcs(Exercise(45, (f"0s: {_HOLD}",), track=_signal(60))),
    "etcs overlap": _etcs(Exercise(35, _OVERLAPS, track=_signal(130, overlap="110 m"))),
    "etcs overrun": _etcs(Exercise(
        40, (*_OVERLAPS, "2s: driver drives at 12 km/h"), track=_signal(40, overlap="40 m"))),
    "etcs stop": _etcs(Exercise(11, ("8s: rbc stops train",))),
    "etcs start after a trip": _etcs(_start("12s: rbc stops train")),
    "etcs on sight": _etcs(Exercise(7, ("2s: rbc orders on sight from 150 m to 400 m",))),
    "etcs timer": _etcs(Exercise(7, ("2s: rbc ends authority in 20s",))),
    "etcs with no authority": _etcs(Exercise(6, ("3s: driver selects manual",))),
    "etcs track closes": _etcs(Exercise(12, (f"8s: {_RAISE}",), track=_zone(0, 200))),
    "etcs start in a raised zone": _etcs(_MOTION["start in a raised zone"]),
    "etcs rollback": _etcs(_MOTION["rollback"]),
    "etcs reverse": _etcs(Exercise(18, ("3s: driver selects reverse",))),
    "etcs reverse in stand-by": _etcs(_MOTION["reverse"]),
    "etcs key removed": _etcs(_MOTION["key removed"]),
}
# fmt: on

LIKE_SHIPPED_SCENARIOS = _FAILURES_ON_BOARD | _PASSENGERS | _OTHER_TRAINS | _ETCS
EXERCISES = LIKE_SHIPPED_SCENARIOS | _MOTION | _TSRS | _ROUTES | _FAILURES_ON_THE_GROUND
EXERCISES |= JUNCTION_EXERCISES
