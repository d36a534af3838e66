"""A train that only the energy check ever brakes, simulated without any of the ATP's formulas."""

import math
import random
from bisect import bisect_right
from itertools import accumulate

import pytest

from atp_runtime.data.track_objects import Descent, SpeedSection
from atp_runtime.supervision.energy import EnergySupervision
from net.records import replace, values_of
from net.vocabulary import Direction
from tests.atp_runtime.supervision.scene import (
    AUTHORIZED,
    TRAIN_MM,
    Trackside,
    inputs,
    moving,
    placed,
    settings_with,
)
from tests.maps import straight_line, vital_data

LINE_M, BLOCK_M, CELL_M, TRAIN_M = 2000, 500, 20, TRAIN_MM // 1000
CELLS, CELLS_PER_BLOCK = LINE_M // CELL_M, BLOCK_M // CELL_M
STEP_S, STEPS_PER_CYCLE = 0.02, 5
SETTINGS = settings_with(eb_guaranteed_reduced_grip_mm_s2=600)
TRACTION = SETTINGS.supervision.traction_max_acc


def in_runs(chance, values):
    cells = []
    while len(cells) < CELLS:
        cells += [chance.choice(values)] * chance.randint(1, 15)
    return cells[:CELLS]


class Line:
    """Positions are in metres along the direction of travel."""

    def __init__(self, chance):
        self.direction = chance.choice(list(Direction))
        self.falls = in_runs(chance, [-0.04, -0.02, 0, 0.015, 0.04, 0.04])
        self.limits = in_runs(chance, [7, 11, 17, 22, 28, 28])
        self.slippery = in_runs(chance, [False, False, True])
        self._drops = [0, *accumulate(fall * CELL_M for fall in self.falls)]

    def gravity(self, front_m):
        return 9.81 * (self._drop(front_m) - self._drop(front_m - TRAIN_M)) / TRAIN_M

    def limit(self, front_m):
        return min(self.limits[int((front_m - TRAIN_M) // CELL_M) : int(front_m // CELL_M) + 1])

    def _drop(self, at_m):
        cell, within_m = divmod(at_m, CELL_M)
        return self._drops[int(cell)] + self.falls[int(cell)] * within_m

    def data(self):
        blocks = straight_line()[:: self.direction]
        return vital_data([self._lay(*each) for each in enumerate(blocks)], settings=SETTINGS)

    def _lay(self, number, block):
        first = number * CELLS_PER_BLOCK
        descents, limits = [], []
        for index, cell in enumerate(range(first, first + CELLS_PER_BLOCK)):
            place = index if self.direction is Direction.UP else CELLS_PER_BLOCK - 1 - index
            ends_mm = place * CELL_M * 1000, (place + 1) * CELL_M * 1000
            fall = max(self.falls[max(0, cell - TRAIN_M // CELL_M) : cell + 1])
            descents.append(Descent(*ends_mm, math.ceil(9810 * fall), self.slippery[cell]))
            limits.append(SpeedSection(*ends_mm, self.limits[cell] * 1000))
        worst = max(0, *self.falls[max(0, first - 8) : first + CELLS_PER_BLOCK + 4])
        heading = replace(
            block.heading(self.direction),
            descents=tuple(descents),
            worst_descent_mm_s2=math.ceil(9810 * worst),
        )
        laid = {self.direction.name.lower(): heading}
        return replace(block, speed_limits=tuple(sorted(limits, key=values_of)), **laid)


class Train:
    def __init__(self, line, stop_m):
        self.line, self.stop_m = line, stop_m
        self.front_m, self.speed = 200.0, 0.0

    def traction(self):
        step = bisect_right([each.from_speed_mm_s for each in TRACTION], self.speed * 1000) - 1
        return TRACTION[step].acceleration_mm_s2 / 1000

    def run(self, effort):
        before = self.speed
        self.speed = max(0, before + (effort + self.line.gravity(self.front_m)) * STEP_S)
        self.front_m += (before + self.speed) / 2 * STEP_S
        assert self.speed <= self.line.limit(self.front_m)
        assert self.front_m < self.stop_m

    def emergency_stop(self, traction_steps, coasting_steps):
        for _ in range(traction_steps):
            self.run(self.traction())
        for _ in range(coasting_steps):
            self.run(0)
        while self.speed > 0:
            self.run(-0.6 if self.line.slippery[int(self.front_m // CELL_M)] else -0.9)


@pytest.mark.rule("TrainPossiblyOverEnergy", "ZoneVSLnotExceed", "PointVSLnotExceed")
@pytest.mark.parametrize("seed", range(24))
def test_a_train_at_full_power_keeps_every_limit_and_gets_to_its_stop(seed):
    chance = random.Random(seed)
    line = Line(chance)
    data = line.data()
    train = Train(line, stop_m=chance.uniform(1200, 1900))
    energy, given, variants = EnergySupervision(data), inputs(), Trackside()
    # Half of the runs leave the ATP no margin: an exact location and the full latencies.
    worst_case = seed % 2 == 0
    # A fine cog keeps the allowance for a coarse one from hiding another error.
    cog_mm = 1 if seed % 4 == 0 else 27
    uncertainty_mm = 1 if worst_case else chance.randint(1, 20_000)

    def is_over_energy(cogs):
        front_max_mm = math.ceil(train.front_m * 1000) + chance.randrange(uncertainty_mm)
        on_map_mm = front_max_mm if line.direction is Direction.UP else LINE_M * 1000 - front_max_mm
        position = placed(data, on_map_mm, line.direction, uncertainty_mm)
        eoa_mm = math.floor(train.stop_m * 1000) - (front_max_mm - uncertainty_mm)
        kinematics = replace(moving(int(cogs) * cog_mm), cog_length_max_mm=cog_mm)
        authority = replace(AUTHORIZED, eoa_distance_mm=eoa_mm)
        return energy.step(given, kinematics, variants, position, authority)

    while not is_over_energy(cogs=0):
        while True:
            counted = train.front_m * 1000 // cog_mm
            for _ in range(STEPS_PER_CYCLE):
                train.run(train.traction())
            cogs = train.front_m * 1000 // cog_mm - counted
            if is_over_energy(cogs):
                break
        latencies = (83, 35) if worst_case else (chance.randint(0, 83), chance.randint(0, 35))
        train.emergency_stop(*latencies)

    # From rest on the worst slope, the brake bites at 3.3 m/s after 5 m, and needs 26 m more.
    assert train.stop_m - train.front_m < 32 + uncertainty_mm / 1000
