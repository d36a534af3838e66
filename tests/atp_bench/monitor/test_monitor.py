import pickle
import random

import pytest

from atp_bench.monitor.graph import Graph
from atp_bench.monitor.monitor import Monitor
from atp_bench.monitor.violations import MAX_VIOLATIONS_PER_INVARIANT
from cpu_emul.layout import Place, Track, Way
from net.ports import Out
from tests.atp_bench.monitor.rig import DOWN, UP, WORLD, Rig


@pytest.mark.parametrize(("speed_kmh", "expected"), [(40, []), (41, ["limits"])])
def test_real_time_joins_samples_that_arrive_out_of_order(speed_kmh, expected):
    rig = Rig()
    rig.vioms["end1.viom"] = Out.EBRD
    rig.run(100, 600, speed_kmh).run(12_000, 601, speed_kmh, wires_1=Out.EBRD)
    chance = random.Random(1)
    rig.samples.sort(key=lambda entry: entry[1].time_ms + chance.uniform(0, 900))
    assert rig.broken(realtime=True) == expected


def test_a_flood_from_one_invariant_is_bounded_and_hides_no_other():
    rig = Rig()
    for _ in range(MAX_VIOLATIONS_PER_INVARIANT + 3):
        rig.run(100, 600, 41, held=True).run(5100, 600, held=True)
    rig.run(100, 600, wires_1=Out.DE_A)
    assert rig.broken() == ["limits"] * MAX_VIOLATIONS_PER_INVARIANT + ["doors"]


def test_memory_does_not_grow_with_the_run():
    rig = Rig()
    del rig.cpus["end1.cpu2"]
    monitor, sizes = Monitor(WORLD, realtime=True), []
    for _ in range(2):
        rig.samples.clear()
        for node, sample in rig.run(70_000, 200, held=True).samples:
            monitor.observe(node, sample)
        state = [part for part in vars(monitor).values() if part is not monitor._timeline]
        sizes.append(len(pickle.dumps([state, monitor._timeline._held])))
    assert sizes[1] < 1.05 * sizes[0]


FORK = Graph(
    [
        Track(1, 0, 100, (Way(2, point=1), Way(3, True, point=1, reverse=True)), (), (), ()),
        Track(2, 100, 100, (), (Way(1),), (), ()),
        Track(3, 100, 50, (Way(1, flips=True),), (), (), ()),
    ]
)


@pytest.mark.parametrize(
    ("start", "goal", "offset_m"),
    [
        (Place(1, 90, UP), Place(2, 5, UP), 15),
        (Place(1, 90, UP), Place(3, 45, DOWN), 15),
        (Place(3, 45, DOWN), Place(1, 90, UP), -15),
        (Place(1, 90, UP), Place(3, 45, UP), None),
        (Place(2, 5, UP), Place(3, 45, DOWN), None),
    ],
)
def test_distances_follow_points_and_changes_of_direction(start, goal, offset_m):
    assert FORK.offset_m(start, goal, reach_m=500) == offset_m
