import pytest

BLOCKS = [{"from": "0 m"}, {"from": "900 m"}]
ZONE = {"name": "Z", "from": "500 m", "to": "600 m"}
SIGNAL = {"name": "S", "at": "1900 m"}


def beacons(*positions, **keys):
    return {"lay_beacons": False, "beacons": [{"at": f"{at} m", **keys} for at in positions]}


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"gradiants": []}, "tracks[1]: unknown key 'gradiants'. Did you mean 'gradients'?"),
        ({"to": 2000}, "tracks[1].to: expected a number with its unit"),
        ({"to": "-1 m"}, "'to' must be greater than 'from'"),
        ({"blocks": [*BLOCKS, {"from": "800 m"}]}, "blocks[3]: starts at 800 m, so it overlaps"),
        ({"blocks": [*BLOCKS, {"from": "2 km"}]}, "where the track has ended"),
        ({"blocks": [*BLOCKS, {"from": "900.5 m"}]}, "must be between 1 m and"),
        ({"blocks": [{"from": "0 m", "zc": 2}]}, "ZC 2, which is not listed"),
        ({"limits": [{"from": "5 m", "speed": "9 km/h"}]}, "must start where the track does"),
        ({"limits": [{"from": "0 m", "speed": "0 km/h"}]}, "between 1 km/h and 500 km/h"),
        ({"signals": [SIGNAL | {"at": "2001 m"}]}, "signals[1]: lies off the track"),
        ({"signals": [SIGNAL | {"at": "0 m"}]}, "at the very start of its track"),
        ({"signals": [SIGNAL | {"at": "2 km"}]}, "no track beyond its signal"),
        ({"signals": [SIGNAL, SIGNAL | {"name": "T"}]}, "'S' already stands there"),
        ({"signals": [SIGNAL | {"name": "West"}]}, "'West' is used 2 times"),
        ({"signals": [SIGNAL | {"overlap": "101 m"}]}, "runs off the track after 100 m"),
        ({"signals": [SIGNAL | {"approachable": True}]}, "needs an overlap"),
        (
            {
                "signals": [
                    SIGNAL | {"at": "1 km"},
                    {"name": "T", "at": "1.5 km", "direction": "down"},
                ]
            },
            "cannot both be automatic",
        ),
        ({"zones": [ZONE | {"kind": "bsr"}]}, "kind 'bsr' needs 'speed'"),
        ({"zones": [ZONE | {"kind": "sleeping", "input": 2}]}, "takes no 'input'"),
        ({"zones": [ZONE | {"kind": "psd"}]}, "expected one of 'protection'"),
        (beacons(), "try lay_beacons = true"),
        (beacons(400, 405.999, 800, 1200, 1600), "the next beacon is 5.999 m away"),
        (beacons(400, 865, 1200, 1600), "beacon at 400 m: no beacon follows it going up"),
        (beacons(465, 800, 1200, 1600), "no beacon follows it going down"),
        (beacons(400, 800, 1200, 1600, calibrates=True), "is the last beacon of its track"),
        (beacons(400, 800, 1200, 1600, block_mode={"tells": ["West"]}), "there is no signal"),
        (beacons(400, 800, 1200, 1600, block_mode={"validity": "1 h"}), "validity is longer"),
    ],
)
def test_a_faulty_track_is_refused(line, refusal, keys, cause):
    line["tracks"][0] |= keys
    assert cause in refusal(line)


def test_beacons_may_be_just_within_both_limits(line, build):
    line["tracks"][0] |= beacons(394, 400, 864.999, 1200, 1600)
    assert len(build(line).world.tracks[0].beacons) == 5


@pytest.mark.parametrize(
    ("key", "accepted", "refused", "cause"),
    [
        ("emergency_brake", "0.9 m/s2", "0.899 m/s2", "weaker than the 0.9 m/s2"),
        ("traction_cutoff", "1.66 s", "1.67 s", "longer than the 1.66 s"),
        ("brake_build_up", "1.76 s", "1.77 s", "longer than the 2.36 s"),
        # 278 t with 6 % of rotating mass: 1.107 m/s2 takes 326.2 kN; 0.389 at 100 km/h, 3184 kW.
        ("max_traction", "326 kN", "327 kN", "at 0 km/h, more than the 1.107 m/s2"),
        ("max_power", "3180 kW", "3190 kW", "at 100 km/h, more than the 0.389 m/s2"),
        ("wheel_circumference", "2.7 m", "2.701 m", "default calibration"),
        ("wheel_circumference", "2.4 m", "2.399 m", "default calibration"),
        # 20 permil pulls it with 54.5 kN, or 0.185 m/s2.
        ("max_traction", "55 kN", "54 kN", "too weak to start on the 20 permil"),
        ("service_brake", "0.19 m/s2", "0.18 m/s2", "too weak to stop on the 20 permil"),
    ],
)
def test_the_train_must_suit_settings_and_line(line, build, refusal, key, accepted, refused, cause):
    line["tracks"][0]["gradients"] = [{"from": "0 m", "slope": "20 permil"}]
    build(line | {"train": {key: accepted}})
    assert cause in refusal(line | {"train": {key: refused}})


@pytest.mark.parametrize(
    ("area", "key", "value", "cause"),
    [
        ("train", "length", "108 m", "platform 'West': 108 m is too short for the train of 108 m"),
        ("train", "length", "97 m", "each antenna must be on the train"),
        ("train", "odo_cog_increasing", [1, 0], "each must be 1 or -1"),
        ("supervision", "traction_max_acc", [], "must start at 0 and increase"),
        ("doors", "psd_status_validty", "1 s", "Did you mean 'psd_status_validity'?"),
    ],
)
def test_faulty_settings_are_refused(line, refusal, area, key, value, cause):
    line["settings"].setdefault(area, {})[key] = value
    assert cause in refusal(line)


def test_a_mistyped_link_is_reported_with_the_end_that_it_leaves_dangling(fork, refusal):
    fork["points"][0]["reverse"] = "rigth.down"
    text = refusal(fork)
    assert "point 'P': there is no track end 'rigth.down'. Did you mean 'right.down'" in text
    assert "track 'right': it dangles at 2000 m" in text


def test_an_end_is_joined_once_or_declared(fork, refusal):
    fork["joints"] = [{"ends": ["left.down", "right.up"]}]
    text = refusal(fork)
    assert "'left.down' is used 2 times" in text
    assert "track 'right': it has up_end, but a joint or a point continues it" in text


def test_a_loop_without_beacons_is_refused(fork, refusal):
    fork["joints"] = [{"ends": ["left.up", "right.up"]}]
    for track in fork["tracks"][1:]:
        del track["up_end"], track["lay_beacons"]
        track["to"] = "2100 m"
    assert "two ways from it meet again with no beacon" in refusal(fork)


def test_independent_problems_come_together_and_nothing_is_written(line, refusal, tmp_path):
    line["train"] = {"emergency_brake": "0.5 m/s2"}
    line["inputs"] = {"driver_in_cab_1": "KSON3"}
    line["tracks"][0] |= beacons(400, 800, 1200)
    line["services"][0]["calls"][1]["platform"] = "Eest"
    lines = refusal(line).splitlines()
    assert len(lines) == 4
    assert all(each.startswith(f"{tmp_path / 'project.toml'}: ") for each in lines)
    assert not (tmp_path / "build").exists()


@pytest.mark.parametrize("version", [2, "1", True, None])
def test_another_format_is_refused(line, refusal, version):
    line["format"] = version
    assert "format: " in refusal({key: value for key, value in line.items() if value is not None})
