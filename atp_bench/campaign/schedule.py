"""Random faults and operations, all within what the requirements claim to survive."""

from collections.abc import Iterator, Sequence
from random import Random
from string import Formatter
from typing import Final, NamedTuple

from atp_bench.actions.catalogue import FORMS
from atp_bench.actions.grammar import parse_action
from atp_runtime.data.settings.supervision import System
from atp_runtime.data.vital_data import read_vital_data
from cpu_emul.cpu import probe
from cpu_emul.site import Site
from net.topology import LINKS, NODES, Medium, Role, prefixed
from net.vocabulary import CYCLE_MS, End


class Kind(NamedTuple):
    template: str
    """An action, with slots that `_choices` fills."""
    weight: int = 1

    @property
    def slots(self) -> list[str]:
        return [slot for _, slot, _, _ in Formatter().parse(self.template) if slot]

    @property
    def name(self) -> str:
        """As the manual shows an action: `kill NODE`."""
        words = self.template.partition(" for {")[0]
        return words.format_map({slot: slot.upper() for slot in self.slots})


class Scheduled(NamedTuple):
    at_ms: int
    kind: str
    action: str
    """It happens at once or ends by itself, but for a flipped bit, which stays until `heal`."""
    train: int = 1
    """The one that it names. That is also 1 for an action on the whole line."""


PROCESS_FAULTS: Final = (
    Kind("kill {node} for {while}", 8),
    Kind("pause {node} for {moment}", 5),
    Kind("reboot {end}", 2),
    Kind("drift {cpu} clock by {drift} for {while}"),
)
LINK_FAULTS: Final = (
    Kind("cut {node} for {while}", 3),
    Kind("cut {link} for {while}", 3),
    Kind("delay {node} by {lag} for {while}", 2),
    Kind("delay {link} by {lag} for {while}", 3),
    *(
        Kind(f"{threat} {{link}} {{share}} for {{while}}", 2)
        for threat in ("drop", "corrupt", "repeat", "reorder", "insert", "masquerade", "misaddress")
    ),
)
COMPUTER_FAULTS: Final = (
    Kind("flip {cpu}.{variable} bit {bit}", 5),
    Kind("flip {cpu} settings bit {bit}"),
    Kind("flip {cpu} block {block} bit {bit}"),
    Kind("load {cpu} with flipped byte {offset} for {while}"),
    Kind("skew {cpu} top-loc by {skew} for {while}"),
    Kind("drift {cpu} safe timer by {drift} for {while}"),
    Kind("fail {end}.viom unit {side} for {while}"),
    Kind("disable {end}.viom port {port} for {while}"),
)
SENSOR_FAULTS: Final = (
    Kind("slide {slide} for {moment}", 3),
    Kind("slide {slide} at {end} for {while}", 2),
    Kind("slide {creep} gently for {while}", 3),
    Kind("lock axle in motion at {end} for {moment}"),
    Kind("stick {end} sensor {sensor} for {while}"),
    Kind("fail {end} sensor {sensor} for {while}"),
    Kind("fail {end} sensor test for {while}"),
    Kind("miscount {end} down {cogs}"),
    Kind("miscount {end} up {cogs}"),
    Kind("lose reference {reference} for {while}"),
    *(Kind(f"{fault} {{end}} next beacon") for fault in ("miss", "garble", "backdate", "unplug")),
    Kind("miss {end} beacons for {while}"),
)
TRAIN_FAULTS: Final = (
    Kind("lose integrity for {moment}"),
    Kind("couple {end} for {moment}"),
    Kind("fail parking brake for {while}"),
    Kind("roll back for {while}"),
    Kind("force door {side} for {moment}"),
    Kind("jam door for {while}"),
    Kind("pull side handle for {moment}"),
    Kind("pull {end} handle for {moment}"),
)
TRACKSIDE_FAULTS: Final = (
    Kind("fail point {point} for {while}", 2),
    Kind("force psd {psd} open for {while}"),
    Kind("jam psd {psd} for {while}"),
    Kind("omit tsrs for {while}"),
    Kind("fail section {block} occupied for {while}"),
    Kind("fail section {block} clear for {while}"),
    Kind("restart {ground}", 2),
    Kind("wipe {ground} store"),
    Kind("damage {ground} store"),
)
OPERATIONS: Final = (
    Kind("set tsr {speed} {stretch} for {while}", 3),
    Kind("hold signal {signal} for {while}", 3),
    Kind("raise protection zone {zone} for {while}", 2),
    Kind("raise bsr {bsr} for {while}", 2),
    Kind("request emergency brake for {moment}"),
    Kind("request parking brake for {moment}"),
    Kind("driver removes key for {moment}"),
    Kind("driver opens doors for {while}"),
    Kind("driver selects manual for {while}"),
)
ETCS_ONLY: Final = (
    Kind("rbc stops train for {while}", 4),
    Kind("rbc stops train at {place} for {while}", 4),
    Kind("rbc shortens authority to {place} for {while}", 4),
    Kind("rbc asks track ahead free at {place} for {while}", 2),
    Kind("rbc ends authority in {moment} for {while}", 2),
    Kind("rbc orders on sight {stretch} for {while}", 4),
    Kind("rbc gives overlaps for {while}", 2),
    Kind("withhold acknowledgement for {while}", 2),
)
KINDS: Final = (
    *PROCESS_FAULTS,
    *LINK_FAULTS,
    *COMPUTER_FAULTS,
    *SENSOR_FAULTS,
    *TRAIN_FAULTS,
    *TRACKSIDE_FAULTS,
    *OPERATIONS,
    *ETCS_ONLY,
)


def fault_schedule(
    site: Site, chance: Random, from_ms: int, mean_gap_ms: int, kinds: Sequence[Kind] = KINDS
) -> Iterator[Scheduled]:
    """It has no end. The gaps are exponential, so faults often overlap.

    A kind for which the line has no object, such as a point, is left out. So are those of
    ETCS under CBTC. What concerns a train falls on any whose start is due.
    """
    choices = _choices(site)
    under_etcs = read_vital_data(site.vital_data).settings.supervision.system is System.ETCS
    possible = [
        kind
        for kind in kinds
        if all(choices[slot] for slot in kind.slots) and (under_etcs or kind not in ETCS_ONLY)
    ]
    weights = [kind.weight for kind in possible]
    at_ms = from_ms
    while possible:
        at_ms += round(chance.expovariate(CYCLE_MS / mean_gap_ms)) * CYCLE_MS
        (kind,) = chance.choices(possible, weights)
        values = {slot: chance.choice(choices[slot]) for slot in kind.slots}
        action = kind.template.format_map(values)
        train = _draw_train(site, at_ms, action, chance)
        yield Scheduled(at_ms, kind.name, prefixed(train, action), train)


def _draw_train(site: Site, at_ms: int, action: str, chance: Random) -> int:
    followers = enumerate(site.world.followers, start=2)
    due = [number for number, duty in followers if duty.start_ms <= at_ms]
    if not due:
        return 1
    train = chance.choice([1, *due])
    try:
        parse_action(prefixed(train, action), FORMS, site)
    except ValueError:  # It concerns the whole line.
        return 1
    return train


def _choices(site: Site) -> dict[str, Sequence[object]]:
    """The train's process, wheels and wires are the truth itself, so no fault names them."""
    signalling, tracks = site.signalling, site.world.tracks
    return {
        "node": [name for name, node in NODES.items() if node.role is not Role.TRAIN],
        "ground": [Role.ZC.value, Role.LC.value, Role.CBI.value],
        "cpu": [name for name, node in NODES.items() if node.role is Role.CPU],
        "end": [f"end{end.value}" for end in End],
        "link": [
            f"{link.sender}->{link.receiver}"
            for link in LINKS.values()
            if link.medium is not Medium.PHYSICAL
        ],
        # The times lie on both sides of each validity, from a VIOM's 300 ms to an authority's 5 s.
        "moment": ["100ms", "200ms", "300ms", "500ms", "800ms", "1200ms", "2s", "3s", "6s"],
        "while": ["400ms", "1s", "2s", "4s", "6s", "10s", "15s", "25s"],
        "lag": ["10ms", "30ms", "90ms", "150ms", "250ms", "450ms", "900ms", "2s", "6s"],
        "share": ["5%", "10%", "30%", "60%", "100%"],
        "variable": [variable.name for variable in probe.variables() if variable.is_state],
        "bit": range(20),
        "block": [track.id for track in tracks],
        "offset": range(len(site.vital_data)),
        "skew": ["2ms", "4ms", "20ms"],
        "drift": ["-20%", "-3%", "3%", "20%"],
        "side": ["a", "b"],
        "port": ["ebrd_a", "de_a", "de_b", "fwd", "zvrd"],
        "slide": ["5%", "10%", "15%", "25%", "40%", "80%"],
        "creep": ["3%", "8%", "12%", "15%"],
        "sensor": [1, 2, 3],
        "cogs": [1, 2, 5, 40],
        "reference": [1, 2],
        "speed": ["20 km/h", "30 km/h", "45 km/h"],
        "stretch": [
            f"from {track.start_m:.3f} m to {track.start_m + track.length_m / 2:.3f} m"
            for track in tracks
        ],
        "place": [
            f"{track.start_m + track.length_m * share:.3f} m"
            for track in tracks
            for share in (0.2, 0.5, 0.8)
        ],
        "point": [point.name for point in signalling.points],
        "psd": [psd.name for psd in signalling.psds],
        "signal": [signal.name for signal in signalling.signals],
        "zone": [zone.name for zone in signalling.protection_zones],
        "bsr": [zone.name for zone in signalling.speed_restrictions],
    }
