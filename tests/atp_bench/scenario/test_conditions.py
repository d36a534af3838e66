import pytest

from atp_bench.errors import InputError
from atp_bench.recording.layout import current_layouts
from atp_bench.recording.signals import Signals
from atp_bench.scenario.conditions import Condition
from cpu_emul.signalling import RoutePlan, Signalling, SignalPlan, ZonePlan

PROJECT = Signalling(
    signals=tuple(
        SignalPlan(number, name, None, None)
        for number, name in enumerate(["S1", "S2", "S3", "s3", "2"], start=1)
    ),
    routes=tuple(RoutePlan(name, None, (), (), (), False) for name in ["S1", "S1 bay", "S2-S3"]),
    psds=(ZonePlan(1, "Alder", None), ZonePlan(2, "Alder West", None)),
)
SIGNALS = Signals(current_layouts(), lambda: PROJECT)
READINGS = {
    "train.speed_kmh": 50.5,
    "train.stops_served": 2,
    "train.emergency_brake": True,
    "end1.cpu1.led": "ERR_CPU_ID",
    "end1.cpu1.diagnosis": "wrong CPU id: the plug of CPU1 says 2",
    "end1.cpu1.etcs_mode": "fs",
    "end1.cpu1.emergency_causes": ("eb_for_over_energy", "train_not_known"),
    "end1.viom.followed_core": 2,
    "cbi.clear_signals": (1, 3, 5),
    "cbi.open_psds": (2,),
    "cbi.reverse_points": (),
    "cbi.locked_routes": ("S1 bay", "S2-S3"),
}


def find(name):
    return SIGNALS.signal(name)._replace(read=lambda: READINGS.get(name))


def condition(text):
    return Condition(text, "file: place", find)


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("train.emergency_brake", True),
        ("not train.emergency_brake or false", False),
        ("train.emergency_brake == True and train.emergency_brake == 1", True),
        ("50 < train.speed_kmh <= 50.5", True),
        ("50 < train.speed_kmh < 50.5", False),
        ("train.speed_kmh >= 50.5\n  and train.stops_served != 3", True),
        ("abs(-1 - train.stops_served * 3) / 2 + 1 == 4.5", True),
        ("1 / (train.stops_served - 2) != 0", False),
        ("end1.cpu1.etcs_mode == 'FS'", True),
        ("end1.cpu1.etcs_mode in 'fs, os'", True),
        ("end1.cpu1.etcs_mode != ''", True),
        ("end1.viom.followed_core != 0 and end1.viom.followed_core > 1", True),
        ("'err_cpu_id' in end1.cpu1.led", True),
        ("'wrong cpu id' in end1.cpu1.diagnosis", True),
        ("'wron' in end1.cpu1.diagnosis", False),
        ("end1.cpu1.diagnosis == 'any text at all'", False),
        ("'train_not_known' in end1.cpu1.emergency_causes", True),
        ("'max_reset_time' in end1.cpu1.emergency_causes", False),
        ("'max_reset_time' not in end1.cpu1.emergency_causes", True),
        ("end1.cpu1.front_min_m", False),
        ("not end1.cpu1.front_min_m", True),
        ("end1.cpu1.front_min_m != 3", False),
        ("abs(end1.cpu1.front_min_m) + 1 > 0", False),
        ("'x' not in end2.cpu1.diagnosis", False),
        ("end1.cpu1.emergency_causes == 'train_not_known eb_for_over_energy'", True),
        ("end1.cpu1.emergency_causes == 'train_not_known'", False),
        ("'S1' in cbi.clear_signals and 's1' in cbi.clear_signals", True),
        ("'S2' in cbi.clear_signals", False),
        ("'S3' in cbi.clear_signals and 's3' not in cbi.clear_signals", True),
        ("'1' in cbi.clear_signals and '1 3' in cbi.clear_signals", True),
        ("'2' in cbi.clear_signals", False),  # The id, though a clear signal has that name.
        ("'S1 S2' in cbi.clear_signals", False),
        ("cbi.clear_signals == '1 3 5' and cbi.clear_signals == 'S3 S1 5'", True),
        ("cbi.reverse_points == '' and not cbi.reverse_points", True),
        ("'Alder West' in cbi.open_psds and 'Alder' not in cbi.open_psds", True),
        ("'S1 bay' in cbi.locked_routes and 'S1' not in cbi.locked_routes", True),
        ("'S2' in cbi.locked_routes", True),
    ],
)
def test_a_condition_has_its_value(text, holds):
    assert condition(text).holds() is holds


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("train.speed_kmh > 50 km", "not a condition"),
        ("train.speed_kmh = 5", "not a condition"),
        ("a\0", "not a condition"),
        ("train.sped > 1", "no signal 'train.sped'"),
        ("print(1)", "not allowed"),
        ("'a'.upper", "not allowed"),
        ("2 ** 8 > 1", "not allowed"),
        ("train.speed_kmh is None", "not allowed"),
        ("end1.cpu1.etcs_mode == 'fs' or 'os'", "neither true nor false"),
        ("train.speed_kmh - 50", "neither true nor false"),
        ("train.speed_kmh > '50'", "has no order"),
        ("train.speed_kmh + 1 == 'x'", "cannot be compared"),
        ("3 in end1.cpu1.emergency_causes", "no text"),
        ("'' in end1.cpu1.emergency_causes", "needs a word"),
        ("train.speed_kmh < 1e999", "at most"),
        ("not " * 100 + "true", "deep at most"),
        ("true or " * 200 + "true", "1000 characters"),
    ],
)
def test_bad_text_is_refused_before_the_run(text, cause):
    with pytest.raises(InputError, match=f"^file: place: .*{cause}"):
        condition(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("end1.cpu1.etcs_mode == 2", "etcs_mode is a text, and cannot be compared with 2"),
        ("end1.cpu1.etcs_mode + 1 > 0", "etcs_mode is a text; arithmetic needs numbers"),
        ("cbi.clear_signals == 1", "clear_signals is a list, and cannot"),
        ("'true' == train.emergency_brake", "emergency_brake is true or false, and cannot"),
        ("end1.cpu1.train_localized == 'yes'", "train_localized is true or false"),
        ("end1.viom.ebrd == 2", "ebrd is true or false"),
        ("end1.cpu1.train_max_speed == 'fast'", "train_max_speed is a whole number"),
        ("train.emergency_brake > 50", "cannot be compared with 50"),
        ("train.speed_kmh == true", "speed_kmh is a number, and cannot"),
        ("'5' in train.speed_kmh", "train.speed_kmh is no text"),
        ("true or end1.cpu1.led > 1", "led is a text, which has no order"),
    ],
)
def test_a_signal_of_the_wrong_type_is_refused_before_the_run(text, cause):
    with pytest.raises(InputError, match=f"^file: place: .*{cause}"):
        condition(text)


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("end2.cpu1.led == 'ERR_SYNC'", "Did you mean 'ERR_SYNCH'"),
        ("'ERR_SYNC' != end2.cpu1.led", "Did you mean 'ERR_SYNCH'"),
        ("'ERR' in end2.cpu1.led", "It can hold WAITING_CPU, .*ERR_TRAP"),
        ("end1.cpu1.etcs_mode == 'fs os'", "It can hold fs, os"),
        ("end1.cpu1.etcs_mode not in 'fs oss'", "'oss'. Did you mean 'os'"),
        ("'eb_for_overenergy' in end1.cpu1.emergency_causes", "mean 'eb_for_over_energy'"),
        ("'over_energy' not in end1.cpu1.emergency_causes", "mean 'eb_for_over_energy'"),
        ("'pb_for_over_energy' in end1.cpu1.emergency_causes", "a value of parking_causes"),
        ("end1.cpu1.parking_causes == 'max_reset_time'", "a value of emergency_causes"),
        ("'S9' in cbi.clear_signals", "It can hold S1, S2"),
        ("'6' in cbi.block_clear_signals", "It can hold S1, S2"),
        ("cbi.clear_signals == 'S1 S22'", "'S22'. Did you mean 'S2'"),
        ("'West' in cbi.open_psds", "It can hold Alder, Alder West"),
        ("'S2-S4' in cbi.locked_routes", "Did you mean 'S2-S3'"),
        ("'P1' in cbi.normal_points", "the project has nothing of that kind"),
    ],
)
def test_a_text_that_a_signal_never_holds_is_refused_with_a_hint(text, hint):
    with pytest.raises(InputError, match=rf"^file: place: [\w.]+ never holds .*{hint}"):
        condition(text)


@pytest.mark.parametrize(
    "text",
    [
        "false",
        "1 + 1 == 3",
        "'a' == 'b'",
        "train.speed_kmh > 5 and false",
        "end1.viom.followed_core == 0",
        "train.front_end > 2",
        "end1.cpu1.front_end == -1 or train.held",
        "train.emergency_brake > 1",
        "train.stops_served == 1.5",
        "1 < train.stops_served < 2",
        "60 < train.speed_kmh < 40",
        "train.held and not train.held",
        "end1.cpu1.led == ''",
        "end1.cpu1.led == end1.cpu1.etcs_mode",
        "end1.cpu1.etcs_mode == 'fs' and end1.cpu1.etcs_mode == 'os'",
    ],
)
def test_what_can_never_hold_is_refused(text):
    with pytest.raises(InputError, match="can never hold"):
        condition(text)


@pytest.mark.parametrize(
    ("text", "always"),
    [
        ("true", True),
        ("2 > 1 or train.held", True),
        ("train.speed_kmh > 5 or not train.speed_kmh > 5", True),
        ("train.front_m > 5 or train.front_m <= 5", False),  # Not while it is empty.
        ("1 < train.speed_kmh < 1.001", False),
        ("not train.stops_served or train.stops_served > 0", False),
        ("train.speed_kmh > train.front_m > train.rear_m", False),
    ],
)
def test_a_condition_knows_whether_it_always_holds(text, always):
    assert condition(text).always_holds is always


def test_a_list_of_ids_is_quoted_by_name():
    assert condition("cbi.open_psds").readings() == 'cbi.open_psds is "Alder West"'
