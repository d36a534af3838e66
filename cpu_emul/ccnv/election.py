"""Which core is master. It stays so until the other is strictly fitter."""

from typing import Final

from net.messages.driving import Candidacy, Fitness
from net.messages.onboard import AtpStatus
from net.vocabulary import End

_SILENT_CYCLES: Final = 2
_HEAD_START_CYCLES: Final = {End.END_1: 2, End.END_2: 20}
"""How long a CCNV that has just started listens before it may claim. So END_1 is first."""
_EXPIRING_CYCLES: Final = 15
_CATCH_UP_CYCLES: Final = 300
"""The cores meet their first beacons at different times. A master gets this long to follow."""


def has_lost_route(status: AtpStatus) -> bool:
    """The moral time has run out, so only restricted manual driving can move the train."""
    return not (status.route_guaranteed or status.block_mode_used)


def fitness_of(status: AtpStatus | None) -> Fitness:
    if status is None or not status.operational:
        return Fitness.OUT
    if not status.valid_train_kinematic:
        return Fitness.INVALID_KINEMATICS
    if status.emergency_brake:
        return Fitness.BRAKING
    if status.front_min is None:
        return Fitness.DELOCALIZED
    if not status.end_of_authority_valid or has_lost_route(status):
        return Fitness.NO_AUTHORITY
    if not status.block_mode_used and status.eoa_validity_cycles < _EXPIRING_CYCLES:
        return Fitness.AUTHORITY_EXPIRING
    return Fitness.SOUND


class Election:
    """Silence is counted in its own cycles, so that its own stall is not blamed on the twin."""

    def __init__(self, end: End) -> None:
        self._end = end
        self._cycles = 0
        self._twin: Candidacy | None = None
        self._silent_cycles = 0
        self._twin_best = Fitness.OUT
        self._fitter_cycles = 0
        self.own = Candidacy(master=False, term=0, fitness=Fitness.OUT)

    def hear(self, twin: Candidacy) -> None:
        self._twin, self._silent_cycles = twin, -1
        self._twin_best = max(self._twin_best, twin.fitness)

    def step(self, fitness: Fitness) -> None:
        self._cycles += 1
        self._silent_cycles += 1
        twin = self._twin if self._silent_cycles < _SILENT_CYCLES else None
        fitter = twin is not None and fitness > twin.fitness
        self._fitter_cycles = self._fitter_cycles + 1 if fitter else 0
        master, term = self.own.master, self.own.term
        if master and twin is not None and twin.master:
            master = self._outranks(twin)
        # The twin's word is a cycle old, so a gain that both make at once must not count.
        elif not master and self._claims(min(fitness, self.own.fitness), twin):
            master, term = True, max(term, twin.term if twin else 0) + 1
        if not master and twin is not None:
            term = max(term, twin.term)
        self.own = Candidacy(master, term, fitness)

    def _outranks(self, twin: Candidacy) -> bool:
        own = self.own
        first = self._end is End.END_1
        return (own.term, own.fitness, first) > (twin.term, twin.fitness, not first)

    def _claims(self, fitness: Fitness, twin: Candidacy | None) -> bool:
        if self._cycles < _HEAD_START_CYCLES[self._end]:
            return False
        if twin is None:
            return fitness > Fitness.OUT
        if not twin.master:
            return fitness > twin.fitness or (fitness == twin.fitness and self._end is End.END_1)
        gaining = Fitness.BRAKING < twin.fitness == self._twin_best
        return fitness > twin.fitness and (not gaining or self._fitter_cycles > _CATCH_UP_CYCLES)
