import pytest

from atp_bench.run.usage import ProcessUsage
from atp_bench.soak.figures import Usage
from atp_bench.soak.resources import Resources, leaks_in
from atp_bench.soak.series import MOST_POINTS, Series


def life(memory_mb=lambda _: 40, open_files=lambda _: 20, seconds=1200):
    return [Usage(at, memory_mb(at), open_files(at)) for at in range(0, seconds, 5)]


@pytest.mark.parametrize(
    ("usages", "leaking"),
    [
        pytest.param(life(), [], id="flat"),
        pytest.param(life(lambda at: 40 + min(at, 500) / 10), [], id="warming up"),
        pytest.param(life(lambda at: 40 + 30 * (at > 800)), [], id="one step"),
        pytest.param(life(lambda at: 40 + at % 100 * at / 1000), [], id="growing peaks"),
        pytest.param(life(lambda at: 40 + 0.9 * at / 300), [], id="within tolerance"),
        pytest.param(life(lambda at: 40 + 1.1 * at / 300), ["memory_mb"], id="beyond it"),
        pytest.param(life(lambda at: 40 + at / 100 + at % 50), ["memory_mb"], id="under noise"),
        pytest.param(life(open_files=lambda at: 20 + at // 300), ["open_files"], id="files"),
        pytest.param(life(open_files=lambda at: {400: 18, 700: 19}.get(at, 20)), [], id="dips"),
        pytest.param(
            life(open_files=lambda at: 15 if at == 1000 else 20 + at // 300),
            ["open_files"],
            id="files under a dip",
        ),
        pytest.param(life(lambda at: at, seconds=240), [], id="too short to tell"),
        pytest.param(life(lambda at: at, seconds=245), ["memory_mb"], id="long enough"),
    ],
)
def test_only_lasting_growth_is_a_leak(usages, leaking):
    assert [leak.resource for leak in leaks_in("zc", usages)] == leaking


def test_a_series_spans_any_time_evenly_with_a_bounded_number_of_points_and_every_peak():
    series = Series(Usage.peak)
    for at in range(10_000):
        series.add(Usage(at, 9 if at == 777 else 1, 7 if at == 9999 else 1))
    assert [point.time_s for point in series.points] == [*range(0, 10_000, 64)]
    assert len(series.points) <= MOST_POINTS
    peaks = [point for point in series.points if point != Usage(point.time_s, 1, 1)]
    assert peaks == [Usage(768, 9, 1), Usage(9984, 1, 7)]


def test_a_restart_does_not_hide_a_leak():
    resources = Resources()
    for time_ms in range(0, 600_000, 5000):
        leaking, sound = ProcessUsage(1, 1000 * time_ms, 20), ProcessUsage(2, 10**7, 20)
        resources.note(time_ms, {"zc": leaking if time_ms < 300_000 else sound, "lc": sound})
    history, leaks = resources.finish()
    assert [(leak.process, leak.resource) for leak in leaks] == [("zc", "memory_mb")]
    assert len(history["zc"]) == len(history["lc"]) == 120
