"""The expected figures are results of the ERA braking curves tool; each case names its source."""

import doctest
import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

from atp_bench.cli.main import app
from atp_bench.curves import braking_curves, calculation
from atp_bench.errors import FullDiskError, InputError
from tests.reference import reference_file

CASE = {
    "train_type": "gamma",
    "train_length_m": 120,
    "a_brake_emergency_kmh_ms2": [[0, 1.0]],
    "a_brake_service_kmh_ms2": [[0, 1.0]],
    "t_be_s": 2,
    "t_bs_s": 2,
    "v_mrsp_kmh": 80,
    "target": {"kind": "EOA_SvL", "position_m": 1000, "release_speed_kmh": 18},
}
CONVERTED = ("a_brake_emergency_kmh_ms2", "a_brake_service_kmh_ms2", "t_be_s", "t_bs_s")
LAMBDA = {"train_type": "lambda", "kv_int": 1, "kr_int": 1, "kt_int": 1}
BY_CONVERSION = LAMBDA | dict.fromkeys(CONVERTED) | {"brake_percentage": 100}
TO_28_5_KMH = {"kind": "MRSP_LOA", "position_m": 1000, "speed_kmh": 28.5}


@pytest.mark.rule("EtcsEBD", "EtcsEBI", "EtcsSupervisionLimits", "EtcsSafeDeceleration")
@pytest.mark.parametrize("by_conversion", [False, True])
def test_every_point_of_the_era_tool_is_matched(by_conversion):
    for case in json.loads(reference_file("etcs/era-cases.json").read_text())["cases"]:
        inputs, expected = case["inputs"], case["expected"]
        if by_conversion and inputs["train_type"] == "lambda":
            inputs = {key: value for key, value in inputs.items() if key not in CONVERTED}
        for name, points in expected["curves_kmh_m"].items():
            found = braking_curves(inputs, [speed for speed, _ in points])
            assert dict(found.curves_kmh_m[name]) == pytest.approx(dict(points), abs=0.25)
        if "at_v_mrsp_m" in expected:
            assert found.at_v_mrsp_m == pytest.approx(expected["at_v_mrsp_m"], abs=0.25)
            assert found.start_rsm_m == pytest.approx(expected["start_rsm_m"], abs=0.25)


@pytest.mark.parametrize(
    ("change", "ebi_m"),
    [
        ({}, 240),
        ({"position_inaccuracy_m": 15}, 255),
        ({"v_ura_kmh": 3.6}, 21**2 / 2 + 42),
        ({"a_est_ms2": 1}, 20.8**2 / 2 + 40.8),
        ({"reduced_adhesion": True}, 400 / 1.4 + 40),
        ({"kdry": 0.8}, 290),
        ({"train_type": "lambda"}, 400 / 1.26 + 44),
        ({"target": CASE["target"] | {"eoa_to_svl_m": 100}}, 140),
        ({"kwet": [[0, 1], [36, 0.6]], "m_nvavadh": 0.5}, 50 + 300 / 1.6 + 40),
        (LAMBDA | {"kr_int": [[0, 1], [100, 0.8], [400, 0.5]]}, 290),
        (LAMBDA | {"kv_int": [[0, 1], [36, 0.5]], "kt_int": 1.5}, 50 + 300 + 60),
        (BY_CONVERSION, 200 / 0.826 + 20 * 5.02),
        (BY_CONVERSION | {"brake_position": "Freight\xa0in G"}, 200 / 0.826 + 20 * 12.072),
        (BY_CONVERSION | {"train_length_m": 600}, 200 / 0.826 + 20 * 8.42),
        (BY_CONVERSION | {"target": TO_28_5_KMH}, 150 / 0.826 + 20 * 5.02 * 1.2),
        ({"gradients_m_permil": [[0, -40]], "m_rotating_nom_pct": 9}, 200 / 0.64 + 40),
        ({"a_est_ms2": 1, "t_traction_cut_off_s": 2}, 22**2 / 2 + 42),
        (
            {"a_est_ms2": 1, "t_traction_cut_off_s": 2, "traction_cut_off_interface": True},
            20.8**2 / 2 + 40.8,
        ),
    ],
)
def test_each_input_moves_the_ebi_as_physics_says(change, ebi_m):
    ((_, found_m),) = braking_curves(CASE | change, [72]).curves_kmh_m["EBI"]
    assert found_m == pytest.approx(ebi_m, abs=0.002)


@pytest.mark.parametrize(
    ("case", "key", "value"),
    [
        (CASE, "kv_int", 0.5),
        (CASE, "brake_percentage", 50),
        (CASE, "brake_inhibition", True),
        (CASE, "a_reduced_adhesion_ms2", 0.5),
        (CASE, "antenna_to_front_m", 9),
        (CASE | LAMBDA, "kdry", 0.5),
        (CASE | LAMBDA, "brake_percentage", 50),
        (CASE | LAMBDA, "brake_position", "Freight in G"),
        (CASE | {"target": TO_28_5_KMH}, "target", TO_28_5_KMH | {"release_speed_kmh": 20}),
    ],
)
def test_a_key_that_moves_no_curve_is_named_in_a_note(case, key, value):
    without, given = braking_curves(case, [72]), braking_curves(case | {key: value}, [72])
    assert (without.curves_kmh_m, without.notes) == (given.curves_kmh_m, [])
    assert [note.startswith(key) for note in given.notes] == [True]


@pytest.mark.rule("EtcsReleaseSpeed")
def test_a_release_speed_that_is_not_given_is_computed():
    """The train is tripped 134 m on, and has 70.5 m left: enough for 34 km/h read 2.09 too low."""
    target = {"kind": "EOA_SvL", "position_m": 1000, "eoa_to_svl_m": 204.5}
    assert braking_curves(CASE | {"target": target}).release_speed_kmh == 34


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"a_brake_emergency_kmh_ms2": 0.3, "gradients_m_permil": [[0, -38]]}, "cannot overcome"),
        ({"t_be_s": None}, "a gamma train needs t_be_s"),
        ({"t_be_s": None, "train_type": "lambda"}, "needs brake_percentage"),
        ({"train_lenght_m": 5}, "Did you mean 'train_length_m'"),
        ({"gradients_m_permil": [[5, 0], [5, 1]]}, "gradients_m_permil: each row"),
        ({"v_mrsp_kmh": float("nan")}, "v_mrsp_kmh"),
        ({"target": CASE["target"] | {"speed_kmh": 5}}, "an EOA has no speed"),
        ({"target": {"kind": "MRSP_LOA", "position_m": 0, "speed_kmh": 80}}, "below v_mrsp_kmh"),
    ],
)
def test_a_faulty_case_is_refused_in_words(change, words):
    with pytest.raises(InputError, match=words):
        braking_curves(CASE | change)


def test_the_example_in_the_docstring_holds():
    assert doctest.testmod(calculation) == (0, 4)


def test_the_command_prints_json_or_a_table_and_draws(tmp_path):
    case, plot = tmp_path / "case.json", tmp_path / "curves.svg"
    case.write_text(json.dumps(CASE))

    def curves(*options):
        return CliRunner().invoke(app, ["curves", str(case), *options])

    printed = json.loads(curves("--speeds", "0,36", "--json").stdout)
    assert printed["curves_kmh_m"]["EBD"] == [[0, 0], [36, 50]]
    assert "Release speed: 18 km/h, from 22.50 m" in curves("--plot", str(plot)).stdout
    assert len(ElementTree.parse(plot).findall("{*}polyline")) == 8
    for options in (("--speeds", "fast"), ("--speeds", "-1"), ("--plot", "curves.png")):
        assert isinstance(curves(*options).exception, InputError)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="no /dev/full")
def test_a_full_disk_is_no_fault_of_the_plots_name(tmp_path):
    case, plot = tmp_path / "case.json", tmp_path / "curves.svg"
    case.write_text(json.dumps(CASE))
    plot.symlink_to("/dev/full")
    result = CliRunner().invoke(app, ["curves", str(case), "--plot", str(plot)])
    assert isinstance(result.exception, FullDiskError)
