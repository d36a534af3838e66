import pytest

from atp_bench.errors import InputError
from atp_bench.scenario.conditions import Condition

SIGNALS = {
    "train.speed_kmh": 50.5,
    "train.stops_served": 2,
    "train.emergency_brake": True,
    "end1.cpu1.front_min_m": None,
    "end1.cpu1.state": "sliding",
    "end1.cpu1.causes": "eb_for_over_energy train_not_known",
}


def reader(name):
    if name not in SIGNALS:
        raise ValueError(f"no signal {name!r}")
    return lambda: SIGNALS[name]


def condition(text):
    return Condition(text, "file: place", reader)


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
        ("end1.cpu1.state == 'SLIDING'", True),
        ("'train_not_known' in end1.cpu1.causes", True),
        ("'over_energy' in end1.cpu1.causes", False),
        ("'over_energy' not in end1.cpu1.causes", True),
        ("end1.cpu1.front_min_m", False),
        ("not end1.cpu1.front_min_m", True),
        ("end1.cpu1.front_min_m != 3", False),
        ("abs(end1.cpu1.front_min_m) + 1 > 0", False),
        ("'x' not in end1.cpu1.front_min_m", False),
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
        ("end1.cpu1.state == 'a' or 'b'", "neither true nor false"),
        ("train.speed_kmh - 50", "neither true nor false"),
        ("train.speed_kmh > '50'", "has no order"),
        ("train.speed_kmh + 1 == 'x'", "cannot be compared"),
        ("3 in end1.cpu1.causes", "no text"),
        ("'' in end1.cpu1.causes", "needs a word"),
        ("train.speed_kmh < 1e999", "at most"),
        ("not " * 100 + "true", "deep at most"),
        ("true or " * 200 + "true", "1000 characters"),
    ],
)
def test_bad_text_is_refused_before_the_run(text, cause):
    with pytest.raises(InputError, match=f"^file: place: .*{cause}"):
        condition(text)


@pytest.mark.parametrize(
    "text",
    [
        "end1.cpu1.state == 2",
        "end1.cpu1.state + 1 > 0",
        "train.emergency_brake == 'true'",
        "train.emergency_brake > 50",
        "train.speed_kmh == true",
        "'5' in train.speed_kmh",
        "true or end1.cpu1.state > 1",
    ],
)
def test_a_signal_of_the_wrong_type_is_an_error_that_quotes_it(text):
    with pytest.raises(InputError, match=r"^file: place: .*\([\w.]+ is .+\)$"):
        condition(text).holds()
