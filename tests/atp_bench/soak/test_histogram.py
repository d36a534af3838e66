from atp_bench.soak.figures import Percentiles
from atp_bench.soak.histogram import Histogram


def test_percentiles_are_by_nearest_rank():
    histogram = Histogram()
    assert histogram.percentiles() is None
    for value in range(1000, 0, -1):
        histogram.add(value)
    assert histogram.percentiles() == Percentiles(1000, 500, 900, 990, 999, 1000)


def test_a_value_keeps_three_digits():
    histogram = Histogram()
    histogram.add(12.3456)
    assert histogram.percentiles().max == 12.3
