import pytest

from cpu_emul.driving.outlook import Outlook
from cpu_emul.driving.pilot import Pilot
from cpu_emul.driving.protection import Protection
from cpu_emul.train.motion import Controls, Motion
from net.vocabulary import End
from tests.train_rig import STOCK

PROTECTION = Protection(1.76, 0.7, ((0.0, 1.1),), brake_m_s2=0.9, over_read=1.01)


def drive(look, seconds, permil=0.0):
    """Each cycle's position and speed, with orders that take a cycle to arrive."""
    pilot, motion = Pilot(STOCK), Motion(STOCK)
    at_m, order_m_s2, trace = 0.0, -1.0, []
    for cycle in range(seconds * 10):
        outlook = Outlook(80 / 3.6, motion.velocity_m_s)
        outlook.note_descent(0.0, -9.81 * permil / 1000)
        look(outlook, at_m)
        controls = Controls(End.END_1, order_m_s2, True, False, False)
        order_m_s2 = pilot.decide_m_s2(100 * cycle, outlook, PROTECTION, motion.acceleration_m_s2)
        at_m += motion.step(0.1, controls, permil / 1000)
        trace.append((at_m, motion.velocity_m_s))
    return trace


def worst_case(at_m, read_m_s, descent_m_s2):
    """Where and how fast the brake would bite, by plain kinematics."""
    cut_m_s = read_m_s + (1.1 + descent_m_s2) * 1.76
    bite_m_s = cut_m_s + descent_m_s2 * 0.7
    return at_m + (read_m_s + cut_m_s) / 2 * 1.76 + (cut_m_s + bite_m_s) / 2 * 0.7, bite_m_s


@pytest.mark.parametrize("permil", [0, -38, 38])
@pytest.mark.parametrize("call_m", [2, 10, 100, 900])
def test_the_train_stops_at_the_call(call_m, permil):
    def look(outlook, at_m):
        outlook.call_m = call_m - at_m

    assert drive(look, 120, permil)[-1] == (pytest.approx(call_m, abs=0.25), 0)


def test_before_a_place_of_stop_the_train_halts_rather_than_creep():
    trace = drive(lambda outlook, at_m: outlook.note_stop(100 - at_m), 90)
    assert trace[-1][1] == 0
    assert sum(0 < speed_m_s < 0.1 for at_m, speed_m_s in trace if at_m > 1) < 10


@pytest.mark.parametrize("permil", [0, -38])
@pytest.mark.parametrize("limit_kmh", [0, 25, 60])
def test_an_over_reading_atp_never_sees_too_much_energy(limit_kmh, permil):
    limit_m_s, descent_m_s2 = limit_kmh / 3.6, -9.81 * permil / 1000
    trace = drive(lambda outlook, at_m: outlook.note_limit(1000 - at_m, limit_m_s), 200, permil)
    latched_m_s = 0.0
    for (_, earlier_m_s), (at_m, speed_m_s) in zip(trace, trace[20:], strict=False):
        braking = (speed_m_s - earlier_m_s) / 2 < -0.2
        latched_m_s = max(latched_m_s, earlier_m_s) if braking else speed_m_s
        read_m_s = min(latched_m_s, 1.15 * speed_m_s) + 0.55
        bite_m, bite_m_s = worst_case(at_m, read_m_s, descent_m_s2)
        shed = 2 * (0.9 - descent_m_s2) * max(1000 - bite_m, 0)
        assert bite_m_s**2 < min(limit_m_s**2 + shed, (80 / 3.6) ** 2)
    assert max(speed_m_s for _, speed_m_s in trace) > 60 / 3.6
    assert trace[-1][0] > 965
