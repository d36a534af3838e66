import gc
import random
from types import FunctionType

import pytest

from atp_bench.monitor.evidence import ground, news
from atp_bench.monitor.graph import Graph
from atp_bench.monitor.monitor import Monitor
from atp_bench.monitor.violations import MAX_VIOLATIONS_PER_INVARIANT
from cpu_emul.layout import Place, Track, Way
from net.ports import Out
from net.records import replace
from tests.atp_bench.monitor.line import BRIEFING, DOWN, UP
from tests.atp_bench.monitor.rig import Rig


@pytest.mark.parametrize(("speed_kmh", "expected"), [(40, []), (41, ["limits"])])
def test_real_time_joins_samples_that_arrive_out_of_order(speed_kmh, expected):
    rig = Rig()
    rig.vioms["end1.viom"] = Out.EBRD
    rig.run(100, 600, speed_kmh).run(12_000, 601, speed_kmh, wires_1=Out.EBRD)
    chance = random.Random(1)
    rig.observations.sort(key=lambda entry: entry[1].time_ms + chance.uniform(0, 900))
    assert rig.broken(realtime=True) == expected


def test_a_flood_from_one_invariant_is_bounded_and_hides_no_other():
    rig = Rig()
    for _ in range(MAX_VIOLATIONS_PER_INVARIANT + 3):
        rig.run(100, 600, 41, held=True).run(5100, 600, held=True)
    rig.run(100, 600, wires_1=Out.DE_A)
    assert rig.broken() == ["limits"] * MAX_VIOLATIONS_PER_INVARIANT + ["doors"]


def test_memory_does_not_grow_with_the_run(monkeypatch):
    monkeypatch.setattr(news, "_KEPT_CYCLES", 10)
    monkeypatch.setattr(ground, "_KEPT_QUESTIONS", 100)
    rig = Rig()
    del rig.cpus["end1.cpu2"]
    monitor, sizes = Monitor(replace(BRIEFING, realtime=True)), []
    for _ in range(2):
        rig.observations.clear()
        rig.run(40_000, 200, held=True).feed(monitor)
        assert monitor.violations == []
        sizes.append(size_of(monitor))
    assert sizes[1] < 1.02 * sizes[0]


def size_of(root):
    """How many objects it holds."""
    seen, waiting = set(), [root]
    while waiting:
        each = waiting.pop()
        if id(each) not in seen and not isinstance(each, type | FunctionType):
            seen.add(id(each))
            waiting += gc.get_referents(each)
    return len(seen)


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
