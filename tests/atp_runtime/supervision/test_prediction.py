import pytest

from atp_runtime.data.settings.supervision import TractionStep
from atp_runtime.supervision.prediction import Prediction
from net.records import replace
from tests.atp_runtime.supervision.scene import at_speed, settings_with


def predict(kinematics, descent_mm_s2=0, table=((0, 1000),)):
    settings = settings_with(
        eb_traction_cutoff_latency_ms=1900,
        eb_traction_to_braking_latency_ms=1000,
        traction_max_acc=tuple(TractionStep(*step) for step in table),
    )
    prediction = Prediction(settings.supervision)
    prediction.step(kinematics, descent_mm_s2)
    return prediction


@pytest.mark.rule("TractionCutoffPoint", "EBappliedPoint", "TrainEnergy")
def test_the_train_pulls_then_coasts_downhill():
    # 9.69 m/s measured, + 0.25 for a cog, + 0.06 for half a cycle = 10 m/s.
    # Then 2 s at 1.2 m/s2, and 1 s at 0.2 m/s2.
    found = predict(replace(at_speed(9690), cog_length_max_mm=25), descent_mm_s2=200)
    assert (found.v1_traction_cutoff_mm_s, found.x1_traction_cutoff_mm) == (12_400, 22_400)
    assert (found.v2_eb_applied_mm_s, found.x2_eb_applied_mm) == (12_600, 34_900)
    assert found.train_energy_mm2_s2 == 12_600**2 + 2 * 9810 * 6


@pytest.mark.rule("TractionCutoffPoint", "EBappliedPoint")
def test_fractions_round_up():
    found = predict(at_speed(0), descent_mm_s2=1, table=((0, 0),))
    assert (found.v1_traction_cutoff_mm_s, found.x1_traction_cutoff_mm) == (3, 4)
    assert (found.v2_eb_applied_mm_s, found.x2_eb_applied_mm) == (4, 8)


@pytest.mark.rule("TractionCutoffPoint")
@pytest.mark.parametrize(
    ("table", "min_speed_mm_s", "traction_mm_s2"),
    [
        (((0, 1000), (10_000, 600)), 10_249, 1000),
        (((0, 1000), (10_000, 600)), 10_250, 600),
        (((10_000, 600), (0, 1000)), 10_250, 600),
        (((0, 400), (10_000, 800)), 5000, 800),
        (((5000, 600),), 0, 600),
    ],
)
def test_traction_is_the_most_that_the_lowest_true_speed_can_lead_to(
    table, min_speed_mm_s, traction_mm_s2
):
    kinematics = replace(
        at_speed(11_750), train_min_speed_mm_s=min_speed_mm_s, cog_length_max_mm=25
    )
    found = predict(kinematics, table=table)
    assert found.v1_traction_cutoff_mm_s == 12_000 + traction_mm_s2 * 205 // 100
