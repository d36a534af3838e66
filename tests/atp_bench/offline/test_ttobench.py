import json
from pathlib import Path

import pytest

from atp_bench.errors import InputError
from atp_bench.offline.build import build_project
from atp_bench.offline.ttobench import import_track

LINES = Path(__file__).parents[4] / "shared/lines"
needs_lines = pytest.mark.skipif(not LINES.is_dir(), reason="../shared/lines is absent")
TRACK = {
    "metadata": {"id": 'two\nlines "é🚇"', "created by": "A. Author", "license": "CC0"},
    "stops": {"unit": "km", "values": [0, 1.2]},
    "speed limits": {
        "units": {"position": "km", "velocity": "m/s"},
        "values": [[0, 20], [0.5, 10]],
    },
}


@pytest.fixture
def imported(tmp_path):
    def import_tables(tables):
        (tmp_path / "track.json").write_text(json.dumps(tables))
        return import_track(tmp_path / "track.json", tmp_path / "project")

    return import_tables


def value_at(world, profile, position_m):
    return next(
        stretch.value
        for track in world.tracks
        for stretch in getattr(track, profile)
        if stretch.low_m <= position_m - track.start_m < stretch.high_m
    )


def stops_m(world):
    places = (call.place for call in world.calls)
    return [world.tracks[place.block - 1].start_m + place.abscissa_m for place in places]


def test_units_are_read_and_the_source_is_credited(imported):
    project = imported(TRACK)
    world = build_project(project, project / "build").world
    assert stops_m(world) == [0, 1200]
    assert [value_at(world, "limits_kmh", at) for at in (-100, 499, 500, 1300)] == [72, 72, 36, 36]
    assert value_at(world, "gradients_permil", 600) == 0
    text = (project / "project.toml").read_text(encoding="utf-8")
    assert all(word in text for word in ("A. Author", "CC0", "SYNTHETIC"))


def test_a_project_is_never_overwritten(imported):
    file = imported(TRACK) / "project.toml"
    file.write_text("edited")
    with pytest.raises(InputError, match="already exists"):
        imported(TRACK)
    assert file.read_text() == "edited"


@pytest.mark.parametrize(
    ("key", "change", "cause"),
    [
        ("stops", {"unit": "furlong"}, "stops.unit: 'furlong' is not a unit of length"),
        ("stops", {"values": [0.1, 1.2]}, "the first position must be 0"),
        ("stops", {"values": [0, 2, 1]}, "stops.values[3]: its position must be greater"),
        ("stops", {"values": [0, 0.1, 1]}, "only 100 m after the stop before"),
        ("stops", {"values": [0, float("nan")]}, "finite number"),
        ("stops", {"values": [0, 1e300]}, "over 1000 km long"),
        ("stops", {"values": [0, True]}, "valid number"),
        ("stops", {"values": [0]}, "at least 2"),
        ("speed limits", {"values": [[0, 20], [1.2, 5]]}, "must start before the last stop"),
        ("speed limits", {"values": [[0, -20]]}, "greater than 0"),
        ("gradient", {}, "Did you mean 'gradients'?"),
    ],
)
def test_a_faulty_track_is_refused(imported, tmp_path, key, change, cause):
    with pytest.raises(InputError) as caught:
        imported(TRACK | {key: TRACK.get(key, {}) | change})
    assert cause in str(caught.value)
    assert not (tmp_path / "project").exists()


@needs_lines
@pytest.mark.parametrize(
    "name",
    [
        "00_reference_with_tunnels",
        "CH_StGallen_Wil",
        "CH_Stadelhofen_Altstetten",
        "CN_Songjiazhuang_Yizhuang",
    ],
)
def test_a_real_line_builds_with_its_own_stops_limits_and_gradients(name, tmp_path):
    file = LINES / f"{name}.json"
    source = json.loads(file.read_text(encoding="utf-8"))
    site = build_project(import_track(file, tmp_path), tmp_path / "build")
    assert stops_m(site.world) == pytest.approx(source["stops"]["values"])
    assert len(site.signalling.psds) == len(source["stops"]["values"])
    for key, profile in (("speed limits", "limits_kmh"), ("gradients", "gradients_permil")):
        for start_m, value in source[key]["values"]:
            assert value_at(site.world, profile, start_m + 0.01) == value


@needs_lines
@pytest.mark.parametrize("name", ["CH_Stadler_FLIRT_TPF", "CN_Beijing_Subway"])
def test_a_train_file_is_told_from_a_track(name, tmp_path):
    with pytest.raises(InputError, match="a TTOBench train, not a track"):
        import_track(LINES / f"{name}.json", tmp_path)
