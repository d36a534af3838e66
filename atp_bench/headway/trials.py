"""The runs from which a headway is found: one train alone, and then two."""

from collections.abc import Callable
from typing import Final

from atp_bench.errors import BenchError
from atp_bench.headway.lone_journey import LoneJourney, moment_of
from atp_bench.run.run import Run
from atp_bench.run.unrecorded import unrecorded_run
from atp_bench.run.verdict import breach_of
from atp_bench.run.wording import breach_line
from atp_bench.scenario.scenario import Departure, Scenario
from cpu_emul.site import Site
from cpu_emul.train.sample import TrainSample

RUNNING_SLACK_S: Final = 0.5
STANDING_SLACK_S: Final = 2.0
"""A follower is slowed once it has lost more than this between two stands, or at one. The ticks of
the ground fall differently for it than for a lone train, which alone makes up to that much."""
_UNDER_WAY_M_S: Final = 2.0
"""Slower than this, a centimetre is worth too much time for a comparison."""
_NO_LOSS_S: Final = 0.1
_LOOK_MS: Final = 5000


class Lag:
    """Compares a follower with the lone train at each place that it reaches."""

    def __init__(self, lone: LoneJourney) -> None:
        self.onset_s = 0.0
        """The latest time of the lone journey up to which it has lost nothing."""
        self._lone = lone
        self._forgiven_s = 0.0
        self._is_under_way = False

    def is_slowed(self, elapsed_s: float, run_m: float, speed_m_s: float) -> bool:
        lone_s = self._lone.time_s_at(run_m)
        if min(speed_m_s, self._lone.at(lone_s).speed_m_s) < _UNDER_WAY_M_S:
            self._is_under_way = False
            # By now the lone train had gone well beyond this place.
            passed_s = self._lone.time_s_at(run_m + 10 * _UNDER_WAY_M_S)
            return elapsed_s - passed_s - self._forgiven_s > STANDING_SLACK_S
        lost_s = elapsed_s - lone_s - self._forgiven_s
        if not self._is_under_way and lost_s <= STANDING_SLACK_S:
            self._forgiven_s, lost_s, self._is_under_way = self._forgiven_s + lost_s, 0.0, True
        if lost_s <= _NO_LOSS_S:
            self.onset_s = lone_s
        return lost_s > RUNNING_SLACK_S


class Trials:
    """A service that repeats is followed for one lap. Raises BenchError if a run is not sound."""

    def __init__(self, scenario: Scenario, each_cycle: Callable[[Run], None]) -> None:
        self._scenario = scenario
        self._each_cycle = each_cycle
        moments = []
        with unrecorded_run(scenario._replace(trains=(Departure(),))) as run:
            self.site: Site = run.plan.site
            while not self._has_arrived(run, run.account.train):
                self._advance(run)
                if run.account.train is not None:
                    moments.append(moment_of(run, run.account.train))
        self.lone = LoneJourney(moments)

    def slowed_from_s(self, headway_s: int) -> float | None:
        """The time of the lone journey from which a follower at that headway loses any."""
        two = self._scenario._replace(trains=(Departure(),) * 2, headway_ms=headway_s * 1000)
        lag = Lag(self.lone)
        with unrecorded_run(two) as run:
            follower = run.ledger.accounts[1]
            while not self._has_arrived(run, follower.train):
                self._advance(run)
                elapsed_s, train = run.time_ms / 1000 - headway_s, follower.train
                if train is None and elapsed_s > RUNNING_SLACK_S:
                    return 0.0
                if train and lag.is_slowed(elapsed_s, follower.distance_m, train.speed_kmh / 3.6):
                    return lag.onset_s
        return None

    def _has_arrived(self, run: Run, train: TrainSample | None) -> bool:
        arrivals = len(run.plan.site.world.calls) - 1
        if train is not None and train.stops_served >= arrivals:
            return True
        if run.is_over:
            raise BenchError("no headway can be found: a train does not serve all of its calls")
        return False

    def _advance(self, run: Run) -> None:
        run.advance()
        self._each_cycle(run)
        if run.time_ms % _LOOK_MS == 0 and (violations := run.monitor.violations):
            line = breach_line(breach_of(violations[0], ()), run.plan.site.world.trains)
            raise BenchError(f"no headway can be found, as a run has failed: {line}")
