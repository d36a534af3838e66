"""Deliberate defects, each with the exercise that exposes it and the invariant that it breaks."""

from collections.abc import Callable
from typing import NamedTuple

from atp_runtime.doors import alignment, train_doors
from atp_runtime.inputs.zone_controllers import HeldEoa
from atp_runtime.localization import area as localization
from atp_runtime.localization import tracking, train_location
from atp_runtime.odometry.adhesion import Adhesion
from atp_runtime.odometry.motion import CogLength, Motion
from atp_runtime.odometry.train_motion import TrainMotion
from atp_runtime.outputs.brakes import EmergencyBrake
from atp_runtime.supervision import braking_curve, limits, prediction
from atp_runtime.supervision.approachable_speeds import ApproachableSpeeds
from atp_runtime.supervision.backward_motion import BackwardMotion
from atp_runtime.supervision.energy import EnergySupervision
from cpu_emul.viom import orders
from cpu_emul.viom.node import ViomNode
from net.freshness import Dialogue
from net.ports import Out
from net.vocabulary import DoorSide, End


class Defect(NamedTuple):
    name: str
    exercise: str
    invariant: str
    owner: object
    attribute: str
    spoil: Callable
    """Takes the sound value of that attribute, and gives the defective one."""

    def apply(self, monkeypatch):
        sound = getattr(self.owner, self.attribute)
        monkeypatch.setattr(self.owner, self.attribute, self.spoil(sound))


def instead(defective):
    return lambda sound: defective


def around(defective):
    """`defective` takes the sound function, then its arguments."""
    return lambda sound: lambda *arguments, **named: defective(sound, *arguments, **named)


def then_set(**fields):
    """After the sound method, each field takes what its function makes of the object."""

    def defective(sound, self, *arguments):
        result = sound(self, *arguments)
        for field, value_of in fields.items():
            setattr(self, field, value_of(self))
        return result

    return around(defective)


def without(*kinds):
    return around(lambda sound, *given: (each for each in sound(*given) if each.kind not in kinds))


def _only_ahead_of_the_front(sound, self, path, curve, envelope, *rest):
    """A PSR is forgotten as soon as the front has entered the next."""
    found = list(sound(self, path, curve, envelope, *rest))
    entered = [
        limit
        for limit in found
        if limit.kind is limits.LimitKind.PSR and limit.start_mm <= envelope.path.length_mm
    ]
    return [limit for limit in found if limit not in entered[:-1]]


def _rounded_to_centimetres(sound, self, maximum_um, minimum_um):
    sound(self, maximum_um // 10_000 * 10_000, minimum_um // 10_000 * 10_000)


def _shorter_by_a_metre(sound, self, estimate):
    return sound(self._replace(train_length_mm=self.train_length_mm - 1000), estimate)


class _TrustingDialogue(Dialogue):
    def hear(self, now, hour, echo):
        self.peer_hour = hour
        return True


class _TrustingChannel(orders.CoreChannel):
    def __init__(self, core):
        super().__init__(core)
        self._link = _TrustingDialogue(orders.ECHO_LIFE_CYCLES)

    def receive(self, now_ms, envelope, order):
        super().receive(now_ms, envelope, order)
        self._grant = self._grant and self._grant._replace(lapses_ms=now_ms + orders.ORDER_LIFE_MS)


def _vote_by(ports_of):
    def vote(sound, now_ms, first, second):
        return sound(now_ms, first, second)._replace(ports=ports_of(first.ports, second.ports))

    return around(vote)


_LOW = "low limit downhill"
_LONG, _HALF_OUT = "stop in a long platform", "stop half out of the platform"
_Kind = limits.LimitKind

# fmt: off
DEFECTS = (
    # The VIOM.
    Defect("OR for AND in the vote", "cpu1 lets go", "grants",
           orders, "_vote", _vote_by(lambda first, second: first | second)),
    Defect("CPU2 is left out of the vote", "cpu1 lets go", "grants",
           orders, "_vote", _vote_by(lambda first, second: first)),
    Defect("a port is stuck permissive", "cpu1 lets go", "grants",
           orders, "_vote", _vote_by(lambda first, second: first & second | Out.EBRD)),
    Defect("an order never lapses", "cores lost", "grants",
           orders.CoreChannel, "grant",
           instead(lambda self, now_ms: self._grant and self._grant._replace(lapses_ms=10**9))),
    Defect("no freshness check of orders", "orders late", "grants",
           ViomNode, "__init__",
           then_set(_channels=lambda _: {core: _TrustingChannel(core) for core in End})),
    # Inputs.
    Defect("the ZC's word never expires", "zc lost", "grants",
           HeldEoa, "age_cycles", instead(lambda self, cycle: 0)),
    # Odometry.
    Defect("no slide margin", "slide", "envelope",
           Adhesion, "_scaled", instead(lambda self, magnitude_um: magnitude_um)),
    Defect("the shortest cog serves for both bounds", "slide", "envelope",
           CogLength, "motion",
           instead(lambda self, cogs: Motion(cogs * self.min_um, cogs * self.min_um))),
    Defect("motion is rounded down to centimetres", "slide", "envelope",
           TrainMotion, "_round", around(_rounded_to_centimetres)),
    Defect("the maximum speed is rounded down to whole m/s", "slide", "envelope",
           TrainMotion, "_measure_speed",
           then_set(train_max_speed_mm_s=lambda it: it.train_max_speed_mm_s // 1000 * 1000)),
    # Localization.
    Defect("the train is taken a metre too short", "slide", "envelope",
           localization.Track, "occupied", around(_shorter_by_a_metre)),
    Defect("dead reckoning follows the least motion alone", "slide", "envelope",
           train_location, "dead_reckoned",
           around(lambda sound, track, fix, it: sound(
               track, fix, it._replace(maximum_train_motion_mm=it.minimum_train_motion_mm)))),
    Defect("realignment forgets the run since the top-loc", "slide", "envelope",
           tracking, "end_2_offsets",
           around(lambda sound, beacon, antenna_mm, it: sound(beacon, antenna_mm, it._replace(
               dist_last_beacon_min_mm=0, dist_last_beacon_max_mm=0)))),
    # Supervision.
    Defect("energy is not supervised", _LOW, "limits",
           EnergySupervision, "step", instead(lambda *_: False)),
    Defect("line limits are ignored", _LOW, "limits",
           EnergySupervision, "_limits", without(_Kind.PSR)),
    Defect("TSRs are ignored", "tsr", "limits",
           EnergySupervision, "_limits", without(_Kind.TSR)),
    Defect("block speed restrictions are ignored", "bsr", "limits",
           EnergySupervision, "_limits", without(_Kind.BSR)),
    Defect("the end of authority is ignored", "red signal", "limits",
           EnergySupervision, "_limits", without(_Kind.END_OF_AUTHORITY)),
    Defect("the train's length is ignored", "limit that ends under the train", "limits",
           EnergySupervision, "_limits", around(_only_ahead_of_the_front)),
    Defect("the gradient is ignored until the brake bites", _LOW, "limits",
           prediction.Prediction, "step", around(lambda sound, self, it, _: sound(self, it, 0))),
    Defect("the gradient is ignored under braking", "red signal downhill", "limits",
           braking_curve, "_shed_per_mm",
           around(lambda sound, descent, it: sound(descent._replace(acceleration_mm_s2=0), it))),
    Defect("traction is taken to end at once", _LOW, "limits",
           prediction.Prediction, "_traction_mm_s2", instead(lambda *_: 0)),
    Defect("the run before the brake bites is forgotten", "red signal", "limits",
           prediction.Prediction, "step", then_set(x2_eb_applied_mm=lambda _: 0)),
    Defect("restricted manual has no limit", "restricted manual", "limits",
           ApproachableSpeeds, "step", then_set(eb_for_rm_over_speed=lambda _: False)),
    Defect("a rollback is not braked", "rollback", "limits",
           BackwardMotion, "step", then_set(rollback_over_speed=lambda _: False)),
    # Doors.
    Defect("doors are enabled on the move", _LONG, "doors",
           train_doors.SideDoors, "_enable",
           around(lambda sound, self, side, _, confirmed: sound(self, side, True, confirmed))),
    Defect("left and right are swapped", _LONG, "doors",
           alignment, "door_sides",
           around(lambda sound, *given: tuple(set(DoorSide) - set(sound(*given))))),
    Defect("to touch a platform is enough", _HALF_OUT, "doors",
           alignment.Alignment, "step",
           then_set(train_included_in_vpez=lambda it: it.train_inter_vpez)),
    # Outputs.
    Defect("the emergency brake is not latched", "cpu1 lets go", "release",
           EmergencyBrake, "_latch", around(lambda sound, self, stopped: sound(self, True))),
    Defect("the ATP always brakes", "plain run", "progress",
           EmergencyBrake, "_latch", then_set(inhibit_emergency_brake=lambda _: False)),
)
# fmt: on
