"""The rows of ETCS's supervision."""

from atp_runtime.brake_causes import EmergencyCause as Eb
from atp_runtime.brake_causes import ParkingCause as Pb
from tests.system.knockouts.row import Knockout

# fmt: off
ETCS = (
    Knockout("ETCS gives no service brake", "etcs limit downhill", "limits atp",
             "fail end1.viom unit a", Pb.ETCS_OVER_SPEED, Eb.ETCS_CEILING_SPEED),
    Knockout("nothing stands in for ETCS's service brake", "etcs with no service brake",
             "limits atp", "kill end2.cpu1", Eb.ETCS_NO_SERVICE_BRAKE, Eb.ETCS_CEILING_SPEED),
    Knockout("ETCS has no ceiling", "etcs sudden tsr", "limits atp", "cut lc->end1.ccnv",
             Eb.ETCS_CEILING_SPEED),
    Knockout("ETCS has no targets", "etcs red signal", "limits atp", "drop zc->end1.ccnv 5%",
             Eb.ETCS_TARGET, Pb.ETCS_OVER_SPEED),
    Knockout("ETCS has no release speed", "etcs overlap", "limits atp", "repeat zc->end1.ccnv",
             Eb.ETCS_RELEASE_SPEED, Eb.ETCS_TARGET),
    Knockout("ETCS lets a train creep past its authority", "etcs at a red signal", "limits atp",
             "drift zc clock by 0.1%", Pb.ETCS_END_OF_AUTHORITY),
    Knockout("a trip does not brake", "etcs stop", "limits atp", "cut zc->end1.ccnv", Eb.ETCS_TRIP),
    Knockout("a tripped train is not held", "etcs start after a trip", "limits atp",
             "insert zc->end1.ccnv", Pb.ETCS_NO_AUTHORITY),
    Knockout("ETCS needs no authority", "etcs with no authority", "authority atp",
             "fail end1.viom unit b", Eb.ETCS_NO_AUTHORITY),
    Knockout("ETCS runs on over closed track", "etcs track closes", "limits atp",
             "delay cbi->zc by 100ms", Eb.ETCS_CLOSED_TRACK),
    Knockout("ETCS holds no train on closed track", "etcs start in a raised zone", "limits atp",
             "drift cbi clock by -0.1%", Pb.ETCS_CLOSED_TRACK),
    Knockout("ETCS lets a train roll away", "etcs rollback", "limits atp", "kill end2.cpu2",
             Eb.ETCS_ROLL_AWAY, Eb.ETCS_REVERSE_MOVEMENT),
    Knockout("ETCS lets a train reverse", "etcs reverse", "limits atp",
             "repeat end1.viom->end1.ccnv", Eb.ETCS_REVERSE_MOVEMENT),
    Knockout("ETCS lets a train move in stand-by", "etcs reverse in stand-by", "limits atp",
             "fail end2.viom unit a", Eb.ETCS_STANDSTILL),
    Knockout("ETCS lets a train run on with no driver", "etcs key removed", "limits atp",
             "drift end1.viom clock by 0.1%", Eb.ETCS_STANDSTILL, Eb.ETCS_NO_AUTHORITY),
)
# fmt: on
