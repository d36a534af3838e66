"""The rows of the ZC, the LC and the CBI."""

from cpu_emul.cbi import interlocking, routes, telegrams
from cpu_emul.cbi.detection import Detection
from cpu_emul.cbi.interlocking import Interlocking
from cpu_emul.cbi.memory import KeptInterlocking
from cpu_emul.cbi.node import CbiNode
from cpu_emul.cbi.platform_doors import PlatformDoors
from cpu_emul.cbi.points import Point, Points
from cpu_emul.cbi.radio import Radio
from cpu_emul.cbi.route_table import Hold
from cpu_emul.cbi.routes import Routes
from cpu_emul.cbi.signals import Signals
from cpu_emul.lc import restrictions
from cpu_emul.lc.node import LcNode
from cpu_emul.store import Store
from cpu_emul.world_view import WorldView
from cpu_emul.zc.area import Area
from cpu_emul.zc.interlocking_view import InterlockingView
from cpu_emul.zc.node import ZcNode
from cpu_emul.zc.other_trains import OtherTrains
from cpu_emul.zc.rbc import Rbc
from cpu_emul.zc.signal_stop import SignalStop
from net.records import replace
from tests.system.knockouts.row import (
    Knockout,
    Patch,
    around,
    gives,
    instead,
    then_replace,
    then_set,
)


def _never_restrictive_again(sound):
    seen = set()

    def is_permissive(self, variant):
        if sound(self, variant):
            seen.add(variant)
        return variant in seen

    return is_permissive


def _all_permissive(sound, self, hour, sections):
    variants = sound(self, hour, sections)
    return tuple(replace(each, bits=b"\xff" * len(each.bits)) for each in variants)


def _all_clear(_, beacons):
    return tuple((beacon, (1 << len(data.variants)) - 1) for beacon, data in beacons.items())


def _as_if_the_first(sound, self, hour, status):
    self.starting = True
    return sound(self, status.echoed_zc_loop_hour, status)


def _with_no_overlap_points(sound, self, now_ms):
    self.overlap_points = {}
    sound(self, now_ms)


def _blind_to(kind):
    def hear(sound, self, now_ms, inputs):
        sound(self, now_ms, replace(inputs, orders=replace(inputs.orders, **{kind: ()})))

    return Patch(Interlocking, "_hear", around(hear))


def _no_readback(node):
    """Once it has acknowledged a book, it does so whatever it holds."""

    def spoil(sound):
        revisions = set()

        def read_back(self, hour):
            revisions.add(self.world.book.revision)
            return replace(sound(self, hour), revision=max(revisions))

        return read_back

    return Patch(node, "read_back", spoil)


_NO_STORE = Patch(Store, "read", gives(None))
_NO_RESTRICTIVE_START = Patch(WorldView, "has_orders", instead(True))
_NO_EXPIRY = Patch(WorldView, "expire", gives(None))
_NO_ROUTE_LOCKING = Patch(Routes, "_is_releasable", around(
    lambda sound, self, now_ms, lock: lock.inside or sound(self, now_ms, lock)))  # fmt: skip
_NO_COUNT = Patch(OtherTrains, "_uncounted", gives(()))
_ANY_OVERLAP = Patch(Signals, "_is_safe", gives(True))

# fmt: off
ZC = (
    Knockout("the ZC ignores signals", "red signal", "authority zc", "drop cbi->zc 5%",
             Patch(Area, "_limits_in", gives(()))),
    Knockout("the ZC ignores a point's detection", "point fails", "authority zc", "repeat cbi->zc",
             Patch(InterlockingView, "is_permissive", _never_restrictive_again)),
    Knockout("the ZC passes on no restrictive variant", "zone", "authority zc", "cut zc->end1.ccnv",
             Patch(InterlockingView, "variants", around(_all_permissive))),
    Knockout("the ZC ignores a train that reports", "train ahead", "authority zc",
             "drop train->zc 5%", Patch(OtherTrains, "_reported", gives(()))),
    Knockout("the ZC ignores a silent train", "silent train", "authority zc",
             "drift zc clock by 0.1%", Patch(OtherTrains, "_unreported", gives(()))),
    Knockout("the ZC ignores a disturbed section", "train in a disturbed section", "authority zc",
             "repeat train->zc", Patch(OtherTrains, "_disturbed", gives(())), _NO_COUNT),
    Knockout("the ZC ignores missing axles", "train in a section that reads clear", "authority zc",
             "insert train->zc", _NO_COUNT),
    Knockout("the CBI's status never expires", "signal held unheard by the zc", "authority zc",
             "drift zc clock by -0.1%", Patch(InterlockingView, "expire", gives(False))),
    Knockout("the ZC takes an old status", "signal held among old statuses", "authority zc",
             "kill end2.cpu1", Patch(InterlockingView, "hear", around(_as_if_the_first))),
    Knockout("the world's reports never expire at the ZC", "train unheard by the zc",
             "authority zc", "cut end1.ccnv->zc", _NO_EXPIRY),
    Knockout("the RBC leaves out its orders", "etcs stop", "authority zc", "insert train->zc",
             Patch(Rbc, "message", then_replace(orders=()))),
    Knockout("the RBC leaves out on-sight areas", "etcs on sight", "authority zc",
             "cut zc->end2.ccnv", Patch(Rbc, "message", then_replace(on_sight=()))),
    Knockout("the RBC leaves out its timer", "etcs timer", "authority zc", "drift zc clock by 0.1%",
             Patch(Rbc, "message", then_replace(timer_cycles=None))),
    Knockout("the RBC lets a train go on from an overlap", "etcs overrun", "limits zc",
             "delay cbi->zc by 100ms", Patch(SignalStop, "_holds", gives(False))),
    Knockout("the ZC forgets its orders in a restart", "zc restarted", "authority zc",
             "repeat zc->train", _NO_STORE, _no_readback(ZcNode), _NO_RESTRICTIVE_START),
    Knockout("the ZC answers without its orders", "zc wiped", "authority zc",
             "drop zc->end1.ccnv 5%", _NO_RESTRICTIVE_START),
)

LC = (
    Knockout("the LC leaves out a TSR", "tsr", "authority lc", "cut lc->end1.ccnv",
             Patch(restrictions.Restrictions, "send", gives(()))),
    Knockout("the LC sends one TSR of a block's two", "two tsrs", "authority lc",
             "drop train->lc 5%",
             Patch(restrictions, "_merged", around(lambda sound, parts: sound(parts[:1])))),
    Knockout("the world's reports never expire at the LC", "tsr unheard by the lc", "authority lc",
             "drift lc clock by -0.1%", _NO_EXPIRY),
    Knockout("the LC forgets its TSRs in a restart", "lc restarted", "authority lc",
             "drift lc clock by 0.1%", _NO_STORE, _no_readback(LcNode), _NO_RESTRICTIVE_START),
    Knockout("the LC answers without its TSRs", "lc store damaged", "authority lc",
             "repeat lc->end1.ccnv", _NO_RESTRICTIVE_START),
)

CBI = (
    # What it shows.
    Knockout("a held signal clears", "red signal", "interlocking cbi", "drop train->cbi 5%",
             Patch(Signals, "step", around(lambda sound, self, at_ms, _: sound(self, at_ms, ())))),
    Knockout("a signal stays clear for a cancelled route", "route cancelled", "interlocking cbi",
             "repeat cbi->train", Patch(Signals, "_is_open", gives(True))),
    Knockout("a signal needs no detected points", "point fails beyond a signal", "interlocking cbi",
             "insert train->cbi", Patch(Points, "are_proven", gives(True))),
    Knockout("a signal counts as passed before the train", "red signal", "authority cbi",
             "repeat cbi->zc", Patch(Signals, "_passers", gives([1]))),
    Knockout("a point is proven without its contacts", "point fails", "interlocking cbi",
             "drift cbi clock by 0.1%",
             Patch(Point, "proven", instead(property(lambda self: self.plan.normal)))),
    Knockout("the CBI ignores a raised zone", "zone", "interlocking cbi", "repeat train->cbi",
             _blind_to("raised_zones")),
    Knockout("the CBI ignores a raised BSR", "bsr", "interlocking cbi", "drop cbi->zc 5%",
             _blind_to("raised_bsrs")),
    Knockout("the CBI ignores an open platform door", "start with a psd open", "interlocking cbi",
             "delay train->cbi by 100ms",
             Patch(PlatformDoors, "step", then_set(open_ids=lambda _: ()))),
    Knockout("the CBI obeys an old order to open", "old door orders", "passengers cbi",
             "repeat cbi->train", Patch(Radio, "_echo_age_ms", gives(0))),
    Knockout("the CBI's radio shows all clear", "block mode overrun", "interlocking cbi",
             "cut cbi->end1.ccnv", Patch(telegrams, "radio_bits", gives(b"\xff"))),
    Knockout("the CBI's beacons show all clear", "block mode by beacons", "limits atp",
             "drift cbi clock by 0.1%", Patch(telegrams, "beacon_bits", instead(_all_clear))),
    Knockout("block mode needs no vacant route", "train beyond a signal", "interlocking cbi",
             "drop cbi->train 5%", Patch(Signals, "_is_vacant", gives(True))),
    Knockout("the CBI ignores missing axles", "train in a section that reads clear",
             "interlocking cbi", "insert cbi->train",
             Patch(Detection, "hear", then_set(is_sound=lambda _: True))),
    Knockout("an overlap may hold a train", "train in an overlap", "interlocking cbi",
             "drift cbi clock by -0.1%", _ANY_OVERLAP),
    Knockout("an overlap needs no points", "point against an overlap", "interlocking cbi",
             "repeat train->cbi", _ANY_OVERLAP),
    # What it locks.
    Knockout("routes may need a point both ways", "route asked for aside", "interlocking cbi",
             "insert train->cbi", Patch(Hold, "conflicts_with", gives(False))),
    Knockout("routes may meet head-on", "route asked for against", "interlocking cbi",
             "drop train->cbi 5%", Patch(Hold, "conflicts_with", gives(False))),
    Knockout("a route is released ahead of its train", "route asked for aside", "interlocking cbi",
             "delay cbi->train by 100ms", _NO_ROUTE_LOCKING),
    Knockout("a point moves under a train", "point wanted under the train", "interlocking cbi",
             "repeat cbi->train", _NO_ROUTE_LOCKING, Patch(Points, "_is_free", gives(True))),
    Knockout("an overlap holds no points", "point wanted in an overlap", "interlocking cbi",
             "drop cbi->train 5%",
             Patch(Routes, "set_waiting_routes", around(_with_no_overlap_points))),
    Knockout("no approach locking", "route changed on approach", "interlocking cbi",
             "cut zc->end2.ccnv", Patch(routes, "APPROACH_LOCKING_MS", instead(0))),
    # What it does when it is cut off or restarted.
    Knockout("the world's reports never expire at the CBI", "zone unheard by the cbi",
             "interlocking cbi", "drift cbi clock by -0.1%", _NO_EXPIRY),
    Knockout("the CBI takes an old report", "zone raised among old reports", "interlocking cbi",
             "drop cbi->zc 5%", Patch(WorldView, "_last_like", gives(None)),
             Patch(WorldView, "_is_stale", gives(False))),
    Knockout("the CBI forgets its orders in a restart", "cbi restarted", "interlocking cbi",
             "repeat cbi->zc", _NO_STORE, _no_readback(CbiNode), _NO_RESTRICTIVE_START),
    Knockout("the CBI works without its orders", "cbi wiped", "interlocking cbi",
             "drift zc clock by 0.1%", _NO_RESTRICTIVE_START),
    Knockout("the CBI stores no locks", "cbi restarted on approach", "interlocking cbi",
             "insert train->cbi", Patch(Interlocking, "remember", gives(KeptInterlocking()))),
    Knockout("the CBI does not wait out lost locks", "cbi wiped on approach", "interlocking cbi",
             "drift cbi clock by 0.1%", Patch(interlocking, "APPROACH_LOCKING_MS", instead(0))),
)
# fmt: on
