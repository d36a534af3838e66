"""When the driver leaves restricted manual driving, and when he falls back on it."""

from typing import Final

from cpu_emul.train.display import Display
from cpu_emul.train.stopwatch import Stopwatch
from net.messages.driving import Fitness

_SURE_MS: Final = 600
_RECOVERY_MS: Final = 5000
_STANDBY_START_MS: Final = 3000
_STANDBY_AUTHORITY_MS: Final = 40_000
"""The standby's antenna may be a train's length behind, and must pass the same beacons."""
_SEARCH_MS: Final = 60_000
"""How long he goes on, once localized, in the hope of an authority from the ZC."""


class ModeChoice:
    def __init__(self) -> None:
        self.restricted = True
        self.waiting = True
        """In restricted manual, he has a reason not to drive."""
        self._ready, self._authorized, self._sure = Stopwatch(), Stopwatch(), Stopwatch()
        self._searching, self._stranded = Stopwatch(), Stopwatch()

    def step(self, now_ms: int, display: Display, standing: bool, block_mode: bool) -> None:
        master = display.master
        fitness = master.fitness if master else Fitness.OUT
        standby = display.standby.fitness if display.standby else Fitness.OUT
        localized = master is not None and master.localized
        authorized = fitness is Fitness.SOUND

        # A standby that is left behind latches its emergency brake, and is no standby at all.
        impatient = self._authorized.lasted(now_ms, authorized, _STANDBY_AUTHORITY_MS)
        standby_due = Fitness.BRAKING < standby < Fitness.SOUND and not impatient
        clear = authorized and master is not None and master.within_limits and not standby_due
        sure = self._sure.lasted(now_ms, clear, _SURE_MS)

        # In block mode only a signal ahead gives an authority, so waiting for one is no use.
        lost = master is not None and (
            master.route_lost or not (master.authorized if block_mode else localized)
        )
        stranded = self._stranded.lasted(now_ms, standing and lost, _RECOVERY_MS)
        self.restricted = not sure if self.restricted else stranded

        started = self._ready.lasted(now_ms, fitness > Fitness.BRAKING, _STANDBY_START_MS)
        standby_starting = standing and standby <= Fitness.BRAKING and not started
        refused = localized and not authorized and not block_mode
        self.waiting = self._searching.lasted(now_ms, refused, _SEARCH_MS) or standby_starting
