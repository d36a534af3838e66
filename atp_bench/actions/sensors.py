"""Faults of an end's odometer, beacon antenna, radar and VPB."""

from collections.abc import Callable
from functools import partial
from typing import Final

from atp_bench.actions.action import Effect, Form, Nature, Values, on_node
from atp_runtime.data.vital_data import read_vital_data
from cpu_emul.site import Site
from cpu_emul.vpb import commands
from cpu_emul.vpb.commands import BeaconFault, SensorFault
from net.records import Record
from net.topology import NODES, Role, node_name
from net.vocabulary import INTERRUPT_MS, INTERRUPTS_PER_CYCLE, Cpu, End

_MAX_MISCOUNT_COGS: Final = 1000


def _on_vpb(end: End, command: Record, undo: Record | None = None) -> Effect:
    return on_node(node_name(Role.VPB, end), command, undo)


def _channel(name: str) -> tuple[End, Cpu]:
    node = NODES[name]
    if node.end is None or node.cpu is None:
        raise ValueError(f"{name!r} is not a CPU")
    return node.end, node.cpu


def _switch(command: Callable[[bool], Record], site: Site, values: Values) -> Effect:
    return _on_vpb(values["end"], command(True), command(False))


def _fail_sensor(fault: SensorFault, site: Site, values: Values) -> Effect:
    sensor = values["sensor"]
    if not 1 <= sensor <= 3:
        raise ValueError(f"an odometer has sensors 1, 2 and 3, but no sensor {sensor}")
    return _on_vpb(values["end"], commands.FailSensor(sensor, fault), commands.FailSensor(sensor))


def _miscount(sign: int, site: Site, values: Values) -> Effect:
    cogs = values["cogs"]
    if not 1 <= cogs <= _MAX_MISCOUNT_COGS:
        raise ValueError(f"a miscount is of 1 to {_MAX_MISCOUNT_COGS} cogs, not {cogs}")
    return _on_vpb(values["end"], commands.Miscount(sign * cogs))


def _fail_beacons(fault: BeaconFault, site: Site, values: Values) -> Effect:
    return _on_vpb(values["end"], commands.FailBeacons(fault), commands.FailBeacons())


def _fail_next_beacon(fault: BeaconFault, site: Site, values: Values) -> Effect:
    return _on_vpb(values["end"], commands.FailNextBeacon(fault))


def _misplace_beacon(site: Site, values: Values) -> Effect:
    if values["distance"] <= 0:
        raise ValueError("a beacon can only be moved further on: give a distance above 0")
    return _on_vpb(values["end"], commands.MisplaceNextBeacon(values["distance"]))


def _blind_radar(site: Site, values: Values) -> Effect:
    if not read_vital_data(site.vital_data).settings.odometry.radar_applied:
        raise ValueError("this train has no radar: set radar_applied in [settings.odometry]")
    return _switch(commands.LoseRadar, site, values)


def _skew_top_loc(site: Site, values: Values) -> Effect:
    end, cpu = _channel(values["cpu"])
    interrupts, rest_ms = divmod(values["delay"], INTERRUPT_MS)
    if rest_ms or not 1 <= interrupts <= INTERRUPTS_PER_CYCLE:
        raise ValueError("a top-loc is skewed by whole interrupts: 2 ms, 4 ms, and so on to 100 ms")
    return _on_vpb(end, commands.SkewTopLoc(cpu, interrupts), commands.SkewTopLoc(cpu))


def _drift_safe_timer(site: Site, values: Values) -> Effect:
    end, cpu = _channel(values["cpu"])
    share = values["share"]
    if not -1 <= share <= 1:
        raise ValueError("a safe timer drifts by between -100 % and 100 %")
    return _on_vpb(end, commands.DriftSafeTimer(cpu, share), commands.DriftSafeTimer(cpu))


_BEACON_FAULTS: Final = (
    ("miss", BeaconFault.MISSED, "gives no top-loc"),
    ("garble", BeaconFault.CORRUPT, "has a telegram that fails its check words"),
    ("backdate", BeaconFault.STALE, "has a telegram with an ATCkey that is 2 s old"),
    ("unplug", BeaconFault.DEFAULT, "sends its default message, without variants"),
)

FORMS: Final[tuple[Form, ...]] = (
    Form(
        "stick {end:end} sensor {sensor:number}",
        "Holds odometer sensor 1, 2 or 3 high, powered or not.",
        Nature.FAULT,
        partial(_fail_sensor, SensorFault.STUCK),
    ),
    Form(
        "fail {end:end} sensor {sensor:number}",
        "Holds odometer sensor 1, 2 or 3 low.",
        Nature.FAULT,
        partial(_fail_sensor, SensorFault.DEAD),
    ),
    Form(
        "fail {end:end} sensor test",
        "The VPB ignores the sensor test, so no standstill can be proven.",
        Nature.FAULT,
        partial(_switch, commands.IgnoreSensorTest),
    ),
    Form(
        "miscount {end:end} down {cogs:number}",
        "The cog counter loses that many cogs against the disc.",
        Nature.FAULT,
        partial(_miscount, -1),
    ),
    Form(
        "miscount {end:end} up {cogs:number}",
        "The cog counter gains that many cogs against the disc.",
        Nature.FAULT,
        partial(_miscount, 1),
    ),
    *(
        Form(
            f"{verb} {{end:end}} {words}",
            f"{which} that this end passes {outcome}.",
            Nature.FAULT,
            partial(effect, fault),
        )
        for verb, fault, outcome in _BEACON_FAULTS
        for words, which, effect in (
            ("next beacon", "The next beacon", _fail_next_beacon),
            ("beacons", "Each beacon", _fail_beacons),
        )
    ),
    Form(
        "misplace {end:end} next beacon by {distance:length}",
        "This end meets its next beacon that much further on than the map says.",
        Nature.FAULT_OUTSIDE_ASSUMPTIONS,
        _misplace_beacon,
    ),
    Form("fail {end:end} radar", "The radar gives no reading.", Nature.FAULT, _blind_radar),
    Form(
        "skew {cpu:cpu} top-loc by {delay:duration}",
        "That CPU gets each top-loc late. Its twin accepts 2 ms, and no more.",
        Nature.FAULT,
        _skew_top_loc,
    ),
    Form(
        "drift {cpu:cpu} safe timer by {share:ratio}",
        "That CPU's safe timer runs fast, or slow if the share is negative.",
        Nature.FAULT,
        _drift_safe_timer,
    ),
    Form(
        "fail {end:end} vpb initialization",
        "The VPB refuses to initialize when its CPUs next boot.",
        Nature.FAULT,
        partial(_switch, commands.FailInitialization),
    ),
    Form(
        "split {end:end} initial registers",
        "The CPUs read different VPB registers when they next boot.",
        Nature.FAULT,
        partial(_switch, commands.SplitInitialRegisters),
    ),
)
