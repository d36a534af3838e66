import re

import pytest

import configs
from atp_bench.errors import InputError
from atp_bench.offline.build import prepare_build
from atp_bench.offline.settings import compile_settings
from atp_bench.text_files import read_toml
from atp_runtime.data.settings.atp_setting import AtpSetting
from net.fields import field_names


def compiled(setting, value):
    area, key = setting.split(".")
    return compile_settings({area: {key: value}}, "line.toml")


def refusal_of(setting, value):
    with pytest.raises(InputError) as caught:
        compiled(setting, value)
    return str(caught.value)


def back(*steps):
    return [{"from_distance": f"{metres} m", "speed": f"{kmh} km/h"} for metres, kmh in steps]


def traction(*steps):
    return [{"from_speed": f"{kmh} km/h", "acceleration": f"{rate} m/s2"} for kmh, rate in steps]


def typical_numbers():
    for area in field_names(AtpSetting):
        for key, value in read_toml(configs.SETTINGS / f"{area}.toml").items():
            if type(value) is int:
                yield f"{area}.{key}", value, ""
            elif isinstance(value, str) and (match := re.fullmatch(r"(-?[\d.]+) (.+)", value)):
                yield f"{area}.{key}", float(match[1]), match[2]


def test_every_number_is_refused_with_the_wrong_sign_except_the_beacons_latency():
    accepted, named = [], []
    for setting, typical, unit in typical_numbers():
        wrong = 1 if typical < 0 else -1
        try:
            compiled(setting, f"{wrong} {unit}" if unit else wrong)
            accepted.append(setting)
        except InputError as error:
            named.append(f"line.toml: settings.{setting}: must " in str(error))
    assert accepted == ["authority.variants_bm_production_latency_beacon"]
    assert all(named)


@pytest.mark.parametrize(
    ("setting", "accepted", "refused", "cause"),
    [
        ("train.length", "116.064 m", "116.063 m", "each antenna must be on the train"),
        (
            "train.end_2_beacon_antenna_distance",
            ["9 m", "0 m"],
            ["9 m", "-1 mm"],
            "end_2_beacon_antenna_distance[2]: must not be negative",
        ),
        ("train.odo_cog_increasing", [-1, 1], [1, 2], "each must be 1 or -1"),
        ("inputs.first_loop_hour", 2**29 - 1, 2**29, "must be less than 536870912"),
        ("inputs.ccnv_validity", "0.1 s", "0 s", "must be more than 0"),
        ("inputs.tsr_validity", "3600 h", "3601 h", "must be within 150 days"),
        ("inputs.eoa_validity", "0.7 s", "0.6 s", "longer than outputs.location_report_period,"),
        ("inputs.cbtc_variant_validity", "0.7 s", "0.6 s", "lapses before each renewal"),
        ("inputs.tsr_validity", "2.1 s", "2 s", "longer than outputs.version_report_period,"),
        ("inputs.lc_loop_hour_validity", "2.1 s", "2 s", "lapses"),
        ("inputs.version_authorization_validity", "2.1 s", "2 s", "lapses"),
        ("odometry.default_cog_min", "27 mm", "27.001 mm", "not exceed odometry.default_cog_max"),
        ("odometry.odo_max_cog_on_interrupt", 154, 155, "not exceed odometry.odo_max_cog_on_cycle"),
        ("odometry.cali_min_ratio", "100 %", "100.1 %", "at most 100 %"),
        ("odometry.cali_max_ratio", "100 %", "99.9 %", "at least 100 %"),
        ("odometry.sliding_coefficient", "100 %", "99.9 %", "at least 100 %"),
        ("odometry.slipping_coefficient", "100 %", "100.1 %", "at most 100 %"),
        ("odometry.radar_deviation_above_threshold", "100 %", "100.1 %", "at most 100 %"),
        ("odometry.braking_start_acc", "-0.001 m/s2", "0 m/s2", "must be less than 0"),
        ("odometry.braking_start_acc", "-2.3 m/s2", "-2.301 m/s2", "sliding_stop_acc: must not"),
        ("odometry.sliding_start_acc", "-2.3 m/s2", "-2.299 m/s2", "must not exceed"),
        ("odometry.traction_start_acc", "2.3 m/s2", "2.301 m/s2", "must not exceed"),
        ("odometry.slipping_stop_acc", "2.5 m/s2", "2.501 m/s2", "must not exceed"),
        ("localization.beacon_validity_distance", "1 mm", "0 m", "must be more than 0"),
        ("authority.variants_bm_full_validity", "5 s", "4.9 s", "low_validity: must not exceed"),
        ("authority.variants_bm_low_validity", "0.6 s", "0.5 s", "lapses"),
        ("supervision.eb_traction_cutoff_latency", "0 s", "-1 ms", "must not be negative"),
        ("supervision.eb_guaranteed_reduced_grip", "0.001 m/s2", "0 m/s2", "must be more than 0"),
        ("supervision.eb_guaranteed_normal_grip", "0.9 m/s2", "0.899 m/s2", "must not exceed"),
        ("supervision.mp_inhibition_limit_speed", ["0 km/h"], [], "must list 1 to 4 speeds"),
        ("supervision.mp_inhibition_limit_speed", ["5 km/h"] * 4, ["5 km/h"] * 5, "1 to 4"),
        ("supervision.traction_max_acc", traction((0, 1)), [], "must start at 0 and increase"),
        (
            "supervision.traction_max_acc",
            traction((0, 1), (50, 0)),
            traction((0, 1), (50, -1)),
            "traction_max_acc[2].acceleration: must not be negative",
        ),
        ("supervision.reverse_limit", back((0, 0)), back((1, 5)), "distances must start at 0"),
        ("supervision.reverse_limit", back((0, 5), (1, 0)), back((0, 5), (0, 0)), "and increase"),
        ("supervision.mp_not_auth_limit_speed", back((0, 1)), [], "distances must start at 0"),
        ("supervision.mp_not_auth_limit_speed", back((0, 1)), back((0, 0)), "braked for good"),
        ("doors.psd_status_validity", "0.3 s", "0.2 s", "longer than outputs.ci_setting_period,"),
        ("outputs.location_report_period", "0.1 s", "0 s", "must be more than 0"),
    ],
)
def test_each_bound_of_the_settings(setting, accepted, refused, cause):
    compiled(setting, accepted)
    assert cause in refusal_of(setting, refused)


def test_one_refusal_names_each_faulty_setting_once():
    faulty = {"inputs": {"eoa_validity": "0 s"}, "supervision": {"mt_timeout": "-1 s"}}
    with pytest.raises(InputError) as caught:
        compile_settings(faulty, "line.toml")
    assert str(caught.value).splitlines() == [
        "line.toml: settings.inputs.eoa_validity: must be more than 0",
        "line.toml: settings.supervision.mt_timeout: must not be negative",
    ]


def test_a_scenarios_faulty_setting_is_laid_to_the_scenario(line, write, tmp_path):
    faulty = {"supervision": {"eb_guaranteed_reduced_grip": "-0.9 m/s2"}}
    with pytest.raises(InputError, match=r"^wet\.toml: settings\.supervision\.eb_guaranteed_red"):
        prepare_build(write(line), tmp_path / "out", faulty, "wet.toml")
    assert not (tmp_path / "out").exists()
