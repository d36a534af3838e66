"""The rows of the equipment on board, under CBTC's supervision."""

from atp_runtime.authority.overrun import SignalOverrun
from atp_runtime.brake_causes import EmergencyCause as Eb
from atp_runtime.brake_causes import ParkingCause as Pb
from atp_runtime.doors import alignment, train_doors
from atp_runtime.inputs.result import TsrTable
from atp_runtime.inputs.zone_controllers import HeldEoa
from atp_runtime.localization import area as localization
from atp_runtime.localization import tracking, train_location
from atp_runtime.localization.faults import LocalizationFault
from atp_runtime.odometry.adhesion import Adhesion
from atp_runtime.odometry.motion import CogLength, Motion
from atp_runtime.odometry.train_motion import TrainMotion
from atp_runtime.outputs.brakes import EmergencyBrake
from atp_runtime.supervision import braking_curve, limits, prediction
from atp_runtime.supervision.energy import EnergySupervision
from cpu_emul.ccnv.crossing import Crossing
from cpu_emul.viom import orders
from cpu_emul.viom.node import ViomNode
from net.freshness import Dialogue
from net.ports import Out
from net.records import replace
from net.vocabulary import DoorSide, End
from tests.system.knockouts.row import Knockout, Patch, around, gives, instead, then_set


def _ignored(kind):
    others = around(lambda sound, *given: (each for each in sound(*given) if each.kind is not kind))
    return Patch(EnergySupervision, "_limits", others)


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
    return sound(replace(self, train_length_mm=self.train_length_mm - 1000), estimate)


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
        self._grant = self._grant and replace(self._grant, lapses_ms=now_ms + orders.ORDER_LIFE_MS)


def _vote_by(ports_of):
    def vote(sound, now_ms, first, second):
        return replace(sound(now_ms, first, second), ports=ports_of(first.ports, second.ports))

    return Patch(orders, "_vote", around(vote))


def _forgetting_lapsed_tsrs(sound, self, block, lc):
    return sound(self if lc in self.current_lcs else replace(self, by_block={}), block, lc)


_LOW = "low limit downhill"
_LONG, _HALF_OUT = "stop in a long platform", "stop half out of the platform"
_Kind = limits.LimitKind
_ALWAYS_WHOLE = Patch(train_location, "train_fault", gives(LocalizationFault.NONE))
_OPEN_DOOR_BRAKES = (
    Eb.PB_NOT_APPLIED_FOR_TRAIN_DOORS,
    Eb.DEPARTURE_WITHOUT_TDCL,
    Eb.MOVING_WITHOUT_TDCL,
)

# fmt: off
ONBOARD = (
    # The VIOM.
    Knockout("OR for AND in the vote", "cpu1 lets go", "grants viom", "fail end1.viom unit a",
             _vote_by(lambda first, second: first | second)),
    Knockout("CPU2 is left out of the vote", "cpu1 lets go", "grants viom",
             "repeat end1.ccnv->end1.viom", _vote_by(lambda first, second: first)),
    Knockout("a port is stuck permissive", "cpu1 lets go", "grants viom",
             "drift end1.viom clock by 0.1%",
             _vote_by(lambda first, second: first & second | Out.EBRD)),
    Knockout("an order never lapses", "cores lost", "grants viom", "drift end2.viom clock by -0.1%",
             Patch(orders.CoreChannel, "grant", instead(
                 lambda self, now_ms: self._grant and replace(self._grant, lapses_ms=10**9)))),
    Knockout("no freshness check of orders", "orders late", "grants viom", "fail end2.viom unit b",
             Patch(ViomNode, "__init__", then_set(
                 _channels=lambda _: {core: _TrustingChannel(core) for core in End}))),
    # Inputs.
    Knockout("the ZC's word never expires", "zc lost", "authority atp", "insert zc->end1.ccnv",
             Patch(HeldEoa, "age_cycles", gives(0))),
    Knockout("the CCNVs do not share the ground's frames", "tsr by one radio", "limits atp",
             "drop lc->end2.ccnv 5%", Patch(Crossing, "for_twin", gives(None))),
    Knockout("a lapsed list forgets a TSR below the default", "lc lost in a low tsr", "limits atp",
             "insert lc->end1.ccnv",
             Patch(TsrTable, "restriction", around(_forgetting_lapsed_tsrs))),
    Knockout("no default TSR", "tsr left off the list", "limits atp", "cut lc->end2.ccnv",
             Patch(TsrTable, "restriction",
                   instead(lambda self, block, lc: self.by_block.get(block.id)))),
    # Odometry.
    Knockout("no slide margin", "slide", "envelope atp", "kill end2.cpu1",
             Patch(Adhesion, "_scaled", instead(lambda self, magnitude_um: magnitude_um))),
    Knockout("the shortest cog serves for both bounds", "slide", "envelope atp", "kill end1.cpu2",
             Patch(CogLength, "motion",
                   instead(lambda self, cogs: Motion(cogs * self.min_um, cogs * self.min_um)))),
    Knockout("motion is rounded down to centimetres", "slide", "envelope atp", "kill end2.cpu1",
             Patch(TrainMotion, "_round", around(_rounded_to_centimetres))),
    Knockout("the maximum speed is rounded down to whole m/s", "slide", "envelope atp",
             "drift end1.cpu1 safe timer by 0.1%",
             Patch(TrainMotion, "_measure_speed", then_set(
                 train_max_speed_mm_s=lambda it: it.train_max_speed_mm_s // 1000 * 1000))),
    # Localization.
    Knockout("the train is taken a metre too short", "slide", "envelope atp", "kill end1.cpu2",
             Patch(localization.Track, "occupied", around(_shorter_by_a_metre))),
    Knockout("dead reckoning follows the least motion alone", "slide", "envelope atp",
             "repeat end1.vpb->end1.cpu1",
             Patch(train_location, "dead_reckoned", around(lambda sound, track, fix, it: sound(
                 track, fix, replace(it, maximum_train_motion_mm=it.minimum_train_motion_mm))))),
    Knockout("realignment forgets the run since the top-loc", "slide", "envelope atp",
             "insert end1.vpb->end1.cpu2",
             Patch(tracking, "end_2_offsets", around(lambda sound, beacon, antenna_mm, it: sound(
                 beacon, antenna_mm,
                 replace(it, dist_last_beacon_min_mm=0, dist_last_beacon_max_mm=0))))),
    # Limits.
    Knockout("energy is not supervised", _LOW, "limits atp", "kill end1.cpu1", Eb.OVER_ENERGY),
    Knockout("a train on closed track is not held", "start in a raised zone", "limits atp",
             "drop zc->end1.ccnv 5%", Pb.OVER_ENERGY),
    Knockout("a lost integrity is not braked", "integrity lost", "passengers atp",
             "fail end1.viom unit b", _ALWAYS_WHOLE),
    Knockout("a coupling is not braked", "coupled", "passengers atp", "kill end2.cpu1",
             _ALWAYS_WHOLE),
    Knockout("line limits are ignored", _LOW, "limits atp", "kill end2.cpu2", _ignored(_Kind.PSR)),
    Knockout("TSRs are ignored", "tsr", "limits atp", "drift lc clock by 0.1%",
             _ignored(_Kind.TSR)),
    Knockout("block speed restrictions are ignored", "bsr", "limits atp", "drop cbi->zc 5%",
             _ignored(_Kind.BSR)),
    Knockout("protection zones are ignored", "zone", "limits atp", "cut zc->end1.ccnv",
             _ignored(_Kind.PROTECTION_ZONE)),
    Knockout("the end of authority is ignored", "red signal", "limits atp",
             "drift zc clock by 0.1%", _ignored(_Kind.END_OF_AUTHORITY)),
    Knockout("the end of authority is ignored behind a train", "train ahead", "limits atp",
             "delay zc->end1.ccnv by 100ms", _ignored(_Kind.END_OF_AUTHORITY)),
    Knockout("a signal is passed into its overlap", "block mode overrun", "limits atp",
             "drop cbi->end1.ccnv 5%", Eb.APPROACHABLE_SIGNAL_OVERRUN,
             Patch(SignalOverrun, "step", then_set(restrictive_signal_overrun=lambda _: False))),
    Knockout("the train's length is ignored", "limit that ends under the train", "limits atp",
             "drift end1.ccnv clock by 0.1%",
             Patch(EnergySupervision, "_limits", around(_only_ahead_of_the_front))),
    # The braking model.
    Knockout("the gradient is ignored until the brake bites", _LOW, "limits atp",
             "fail end1.viom unit a",
             Patch(prediction.Prediction, "step",
                   around(lambda sound, self, it, _: sound(self, it, 0)))),
    Knockout("the gradient is ignored under braking", "red signal downhill", "limits atp",
             "cut zc->end2.ccnv",
             Patch(braking_curve, "_shed_per_mm", around(
                 lambda sound, descent, it: sound(replace(descent, acceleration_mm_s2=0), it)))),
    Knockout("traction is taken to end at once", _LOW, "limits atp", "insert end1.ccnv->end2.viom",
             Patch(prediction.Prediction, "_traction_mm_s2", gives(0))),
    Knockout("the run before the brake bites is forgotten", "red signal", "limits atp",
             "repeat zc->end1.ccnv",
             Patch(prediction.Prediction, "step", then_set(x2_eb_applied_mm=lambda _: 0))),
    # Motion that no authority covers.
    Knockout("restricted manual has no limit", "restricted manual", "limits atp",
             "fail end1.viom unit b", Eb.RM_OVER_SPEED),
    Knockout("a rollback is not braked", "rollback", "limits atp", "kill end2.cpu1", Eb.ROLLBACK),
    Knockout("reverse has no bound", "reverse", "limits atp", "repeat end1.viom->end1.ccnv",
             Eb.REVERSE),
    Knockout("a train with no driver is not braked", "key removed", "limits atp",
             "drop end1.viom->end1.ccnv 5%", Eb.UNDETECTABLE_DANGER),
    # Enabling and holding the doors.
    Knockout("doors are enabled on the move", _LONG, "doors atp", "fail end2.viom unit a",
             Patch(train_doors.SideDoors, "_enable", around(
                 lambda sound, self, side, _, confirmed: sound(self, side, True, confirmed)))),
    Knockout("left and right are swapped", _LONG, "doors atp", "kill end2.cpu2",
             Patch(alignment, "door_sides",
                   around(lambda sound, *given: tuple(set(DoorSide) - set(sound(*given)))))),
    Knockout("to touch a platform is enough", _HALF_OUT, "doors atp", "repeat end1.viom->train",
             Patch(alignment.Alignment, "step",
                   then_set(train_included_in_vpez=lambda it: it.train_inter_vpez))),
    Knockout("doors are not held where nobody may leave", "stop on a viaduct", "passengers atp",
             "fail end1.viom unit a",
             Patch(alignment.Alignment, "step", then_set(evacuation_not_possible=lambda _: False))),
    # Braking for doors and handles.
    Knockout("a door may open on the move", "door forced under way", "passengers atp",
             "drift end1.viom clock by 0.1%", Eb.MOVING_WITHOUT_TDCL),
    Knockout("a train may start with a door open", "start with a door open", "passengers atp",
             "fail end2.viom unit b", Pb.TRAIN_DOORS, *_OPEN_DOOR_BRAKES),
    Knockout("an open door relies on the parking brake", "door open, no parking brake",
             "passengers atp", "insert end1.viom->end1.ccnv", *_OPEN_DOOR_BRAKES),
    Knockout("a train may start beside an open platform door", "start with a psd open",
             "passengers atp", "cut cbi->end1.ccnv",
             Pb.PSD_NOT_CLOSED, Eb.DEPARTURE_WITHOUT_PSD_CLOSED, _ignored(_Kind.PSD_ZONE)),
    Knockout("an open platform door relies on the parking brake", "psd open, no parking brake",
             "passengers atp", "repeat cbi->end1.ccnv",
             Eb.PB_NOT_APPLIED_FOR_PSD, Eb.DEPARTURE_WITHOUT_PSD_CLOSED, _ignored(_Kind.PSD_ZONE)),
    Knockout("a train may start while it orders the platform doors open", "start while boarding",
             "passengers atp", "drift cbi clock by 0.1%",
             Pb.PSD_OPENED, Pb.PSD_NOT_CLOSED, Eb.DEPARTURE_WITHOUT_PSD_CLOSED,
             _ignored(_Kind.PSD_ZONE), Pb.TRAIN_DOORS, *_OPEN_DOOR_BRAKES),
    Knockout("an end door's handle does not hold the train", "end handle", "passengers atp",
             "fail end1.viom unit a", Eb.END_DOOR),
    Knockout("a side handle does not hold the train", "side handle at rest", "passengers atp",
             "kill end2.cpu2", Eb.EVACUATION_WHEN_STOPPED),
    Knockout("a side handle does not stop a departure", "side handle on leaving", "passengers atp",
             "delay end1.viom->end1.ccnv by 50ms", Eb.EVACUATION_WHILE_LEAVING),
    # Outputs.
    Knockout("the emergency brake is not latched", "cpu1 lets go", "release atp",
             "repeat end1.ccnv->end2.viom",
             Patch(EmergencyBrake, "_latch",
                   around(lambda sound, self, stopped: sound(self, True)))),
    Knockout("the ATP always brakes", "plain run", "progress atp", "drift end1.ccnv clock by 0.1%",
             Patch(EmergencyBrake, "_latch", then_set(inhibit_emergency_brake=lambda _: False))),
)
# fmt: on
