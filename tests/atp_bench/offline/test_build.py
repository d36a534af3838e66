import re
from pathlib import Path
from types import SimpleNamespace

import msgpack
import pytest

import configs
from atp_bench.errors import InputError
from atp_bench.offline.build import build_project, find_project, prepare_build
from atp_bench.offline.project import Project
from atp_runtime.data.plug import read_plug
from atp_runtime.data.vital_data import read_vital_data
from net.codec import pack
from net.records import values_of
from net.vocabulary import Direction
from tests.maps import ALL_FALSE, TYPICAL_SETTINGS

DAMAGED = Path("end2.cpu1/DATA.VES")


def files(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in paths}


@pytest.fixture
def tampered(line, build, tmp_path):
    build(line)
    (tmp_path / "build" / DAMAGED).write_bytes(b"damaged")
    (tmp_path / "build/end1.cpu1/PLUG.BIN").unlink()
    return tmp_path


def test_a_build_is_nine_files_and_always_the_same(tmp_path):
    for folder in ("a", "b"):
        build_project(find_project("junction"), tmp_path / folder)
    assert len(files(tmp_path / "a")) == 9
    assert files(tmp_path / "a") == files(tmp_path / "b")


def test_each_plug_names_its_cpu_unless_the_project_says_otherwise(line, build, tmp_path):
    build(line | {"train": {"id": 9}, "plugs": {"end2": {"cpu2": {"vle_cpu_id": 1}}}})
    plugs = [read_plug(path.read_bytes()) for path in sorted(tmp_path.glob("build/*/PLUG.BIN"))]
    assert [values_of(plug)[:4] for plug in plugs] == [
        (1, 1, 9, 1),
        (1, 1, 9, 2),
        (1, 2, 9, 1),
        (1, 2, 9, 1),
    ]


@pytest.mark.parametrize("name", [".", "build"])
def test_a_fresh_build_is_copied_with_its_damage(tampered, name):
    with (tampered / "project.toml").open("a") as file:
        file.write("# A comment changes nothing.\n")
    prepare_build(tampered / name, tampered / "run")
    assert files(tampered / "run") == files(tampered / "build")


def test_a_stale_build_is_passed_over(tampered, line, write):
    write(line | {"train": {"mass": "280 t"}})
    site = prepare_build(tampered, tampered / "run")
    assert site.world.stock.mass_kg == 280_000
    assert files(tampered / "run")[DAMAGED] == site.vital_data


def test_overrides_go_on_top_of_the_projects_settings(tampered):
    prepare_build(tampered, tampered / "run", {"train": {"version": 5}}, "scenario.toml")
    train = read_vital_data(files(tampered / "run")[DAMAGED]).settings.train
    assert (train.version, train.length_mm) == (5, 100_000)


def test_a_faulty_override_names_its_own_file(tampered):
    with pytest.raises(InputError, match=r"^scenario\.toml: settings\.train: unknown key"):
        prepare_build(tampered, tampered / "run", {"train": {"versoin": 5}}, "scenario.toml")


def test_a_build_takes_no_overrides(tampered):
    with pytest.raises(InputError, match="this is a build"):
        prepare_build(tampered / "build", tampered / "run", {"train": {"version": 5}})


def test_a_damaged_site_is_reported(tampered):
    (tampered / "build/site.bin").write_bytes(b"damaged")
    with pytest.raises(InputError, match="run `atp build` again"):
        prepare_build(tampered, tampered / "run")


def test_a_project_s_digest_takes_a_record_as_the_array_of_its_values():
    source = SimpleNamespace(model_dump=lambda exclude: {})
    as_records = Project(Path(), source, TYPICAL_SETTINGS, ALL_FALSE, "loop")
    settings, equations = msgpack.unpackb(pack((TYPICAL_SETTINGS, ALL_FALSE)))
    assert as_records.digest == Project(Path(), source, settings, equations, "loop").digest


def test_a_service_is_chosen_by_name_on_the_same_map(tmp_path):
    junction = find_project("junction")
    tour, loop = (prepare_build(junction, tmp_path, service=name) for name in (None, "loop"))
    assert [(call.name, call.place.direction) for call in loop.world.calls] == [
        ("Market", Direction.UP),
        ("Park", Direction.UP),
        ("Market", Direction.DOWN),
    ]
    assert tour.vital_data == loop.vital_data
    assert tour.source_digest != loop.source_digest
    with pytest.raises(InputError, match="Did you mean 'loop'"):
        prepare_build(junction, tmp_path, service="lop")


def test_a_project_is_found_by_name_folder_or_file(line, write, tmp_path):
    assert find_project("demo") == configs.PROJECTS / "demo"
    with pytest.raises(InputError, match="Did you mean 'demo'"):
        find_project("demmo")
    with pytest.raises(InputError, match=r"holds no project\.toml"):
        find_project(str(tmp_path))
    write(line)
    assert find_project(str(tmp_path)) == find_project(str(tmp_path / "project.toml")) == tmp_path


def test_an_unwritable_folder_is_reported(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot be written"):
        build_project(find_project("demo"), tmp_path / "file")


def test_the_manuals_whole_project_builds(tmp_path):
    manual = (Path(__file__).parents[3] / "docs/projects.md").read_text(encoding="utf-8")
    (tmp_path / "project.toml").write_text(re.search(r"```toml\n(.*?)```", manual, re.S)[1])
    assert len(build_project(tmp_path, tmp_path / "build").world.calls) == 3
