"""The standard's fixed and default values, its conversion model, and a project's own data."""

import pytest
from pytest import approx  # noqa: PT013

from atp_runtime.etcs import brake_models
from atp_runtime.etcs.project_data import national_values, train_data
from atp_runtime.etcs.steps import constant, from_table
from atp_runtime.etcs.system_data import (
    EBI_MARGIN,
    KMH,
    SBI_MARGIN,
    SPEED_ACCURACY,
    WARNING_MARGIN,
    BuildUp,
    NationalValues,
)
from net.records import replace, values_of
from tests.atp_runtime.etcs.line import TRAIN, mm, mm_s
from tests.maps import TYPICAL_SETTINGS

pytestmark = pytest.mark.rule("EtcsSystemData")


def test_the_national_values_default_to_the_standards():
    assert NationalValues() == NationalValues(
        release_speed_mm_s=mm_s(40),
        staff_responsible_speed_mm_s=mm_s(40),
        staff_responsible_distance_mm=None,
        on_sight_speed_mm_s=mm_s(30),
        roll_away_distance_mm=mm(2),
        post_trip_distance_mm=mm(200),
        balise_accuracy_mm=mm(12),
        override_selection_speed_mm_s=0,
        override_speed_mm_s=mm_s(30),
        override_distance_mm=mm(200),
        override_cycles=600,
        early_emergency_release=False,
        reduced_adhesion_m_s2=0.7,
    )


@pytest.mark.parametrize(
    ("ramp", "speed_kmh", "margin_kmh"),
    [
        *[(EBI_MARGIN, 160, 11.25), (SBI_MARGIN, 160, 7.75), (WARNING_MARGIN, 134, 4.8)],
        *[(SPEED_ACCURACY, 30, 2), (SPEED_ACCURACY, 265, 7), (SPEED_ACCURACY, 500, 12)],
    ],
)
def test_a_margin_is_linear_within_its_ramp(ramp, speed_kmh, margin_kmh):
    assert ramp.at(speed_kmh * KMH) == approx(margin_kmh / 3.6)


@pytest.mark.parametrize(
    ("percentage", "edges_kmh", "rates_m_s2"),
    [
        (
            50,
            (89.90, 100, 120, 150, 180),
            (0.451, 0.37605, 0.409775, 0.328475, 0.318125, 0.31345375),
        ),
        (100, (120.95, 150, 180), (0.826, 0.6171, 0.5915, 0.58173)),
    ],
)
def test_a_brake_percentage_converts_to_a_deceleration_for_each_band_of_speed(
    percentage, edges_kmh, rates_m_s2
):
    edges_m_s, converted_m_s2 = values_of(brake_models.converted_deceleration(percentage))
    assert [edge * 3.6 for edge in edges_m_s] == approx(edges_kmh, abs=0.005)
    assert converted_m_s2 == approx(rates_m_s2)


def test_the_conversion_model_has_its_bounds():
    longest = brake_models.converted_build_up(
        brake_models.BrakePosition.FREIGHT_IN_P, 900, to_stop=False
    )
    assert values_of(longest) == approx((1.2 * 16.07, 1.2 * 27.93))
    assert brake_models.SERVICE_PERCENTAGE_MAX == 135


@pytest.mark.rule("EtcsSafeDeceleration")
def test_a_lambda_train_is_corrected_for_its_speed_and_its_length():
    emergency, speed_factor = from_table([(0, 0.8), (30, 0.5)]), from_table([(0, 0.7), (20, 0.6)])
    edges_m_s, safe_m_s2 = values_of(brake_models.lambda_safe_brake(emergency, speed_factor, 0.9))
    assert (edges_m_s, safe_m_s2) == ((20, 30), approx((0.504, 0.432, 0.27)))


def test_the_least_that_a_train_can_have_is_accepted():
    weak, at_once = constant(0.001), BuildUp(0, 0)
    least = replace(TRAIN, length_mm=1, safe_brake_m_s2=weak, to_stop=at_once)
    assert least.checked() == least


def test_a_projects_train_has_its_guaranteed_performance_and_a_cycle_to_react():
    """Traction is cut after 1.66 s, and the brake bites 0.7 s later."""
    etcs = replace(TYPICAL_SETTINGS.etcs, service_brake_build_up_ms=1500)
    settings = replace(TYPICAL_SETTINGS, etcs=etcs)
    train = train_data(settings)
    assert (train.traction_cut_off_s, train.has_traction_cut_off) == (1.76, True)
    assert train.to_stop == train.to_slow == BuildUp(2.46, 1.5)
    assert train.safe_brake_m_s2 == constant(0.9)
    assert national_values(settings).reduced_adhesion_m_s2 == 0.9
