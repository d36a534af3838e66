"""An ETCS kernel on a test bench. Metres and km/h go in."""

from atp_runtime.etcs.kernel import Kernel
from atp_runtime.etcs.levels import Level
from atp_runtime.etcs.positioning import Window
from atp_runtime.etcs.situation import Desk, Situation
from atp_runtime.etcs.track import TrackMessage
from net.records import replace
from tests.atp_runtime.etcs.line import NATIONAL, TRAIN, mm, mm_s, track

OPEN = Desk(open=True, direction=1)
ACKNOWLEDGE = replace(OPEN, acknowledges=True)
ACCEPT_SR = replace(OPEN, accepts_staff_responsible=True)
OVERRIDE = replace(OPEN, selects_override=True)


class Cab:
    def __init__(self, train=TRAIN, level=Level.LEVEL_2, **national):
        self.kernel = Kernel(train, replace(NATIONAL, **national), level)
        self.speed = self.kernel.monitoring

    @property
    def mode(self):
        return self.kernel.modes.etcs_mode.name

    @property
    def change(self):
        return self.mode, self.kernel.modes.etcs_mode_condition

    def step(self, speed_kmh=0, run_m=0, error_m=0, desk=OPEN, **more):
        motion = Window(mm(run_m - error_m), mm(run_m), mm(run_m + error_m))
        standstill = speed_kmh == 0 and run_m == 0
        situation = Situation(motion, mm_s(speed_kmh), standstill=standstill, desk=desk, **more)
        return self.kernel.step(situation)

    def at(self, front_m, speed_kmh, **more):
        run_m = front_m - self.kernel.linking.etcs_front_estimated_mm / 1000
        return self.step(speed_kmh, run_m, **more)

    def authorized(self, end=5000, links=None, **profiles):
        self.step(message=TrackMessage(track(end, **profiles), links))
        return self
