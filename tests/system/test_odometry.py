"""How tight the envelope is on the demo line."""

import pytest

from tests.system.bench import problems, run, signal_rows

pytestmark = pytest.mark.slow
CPUS = ("end1.cpu1", "end2.cpu1")


@pytest.mark.exhaustive
@pytest.mark.rule("LocationUncertainty", "CogCalibration", "TeethCounter")
def test_both_calibrated_cores_know_each_platform_stop_to_under_two_metres(tmp_path):
    summary = run(tmp_path)
    assert (problems(summary), summary.emergency_brakes) == ([], [])
    names = ("uncertainty_m", "calibration_state", "teeth_counter")
    signals = [f"{cpu}.{name}" for cpu in CPUS for name in names]
    rows = signal_rows(tmp_path, "train.stops_served", "train.speed_kmh", *signals)
    stops = [r for r in rows if int(r["train.stops_served"]) and float(r["train.speed_kmh"]) == 0]
    assert {row["train.stops_served"] for row in stops} == {"1", "2", "3"}
    for cpu in CPUS:
        assert {row[f"{cpu}.calibration_state"] for row in stops} == {"cali_completed"}
        assert max(float(row[f"{cpu}.uncertainty_m"]) for row in stops) < 2
        # 1680 m at 25.5 mm a cog, which is once through the 16 bits of the counter.
        assert int(stops[-1][f"{cpu}.teeth_counter"]) == pytest.approx(65_882, abs=20)
