import json
import re

import pytest
from jsonschema import Draft202012Validator

import configs
from atp_bench.errors import InputError
from atp_bench.offline.build import build_project
from atp_bench.scenario.file import load_scenario
from atp_bench.starter import write_starter
from atp_bench.text_files import read_toml
from tests.editor_schemas import texts


def mistakes(schema, content):
    validator = Draft202012Validator(json.loads(schema.read_text()))
    return [error.message for error in validator.iter_errors(content)]


def test_the_schemas_are_up_to_date():
    for path, text in texts().items():
        assert path.read_text() == text, "run `python -m tests.editor_schemas`"
        Draft202012Validator.check_schema(json.loads(text))


@pytest.mark.parametrize("kind", ["project", "scenario"])
def test_each_starter_file_points_to_a_schema_that_it_fits(tmp_path, kind):
    write_starter(tmp_path)
    path = tmp_path / f"{kind}.toml"
    schema = tmp_path / re.match(r"#:schema (\S+)", path.read_text())[1]
    assert kind in json.loads(schema.read_text())["title"]
    assert mistakes(schema, read_toml(path)) == []


@pytest.mark.parametrize(
    ("kind", "folder", "pattern"),
    [("project", configs.PROJECTS, "*/project.toml"), ("scenario", configs.SCENARIOS, "*.toml")],
)
def test_an_editor_finds_no_fault_with_a_shipped_file(kind, folder, pattern):
    schema = configs.SCHEMAS / f"{kind}.schema.json"
    found = {path: mistakes(schema, read_toml(path)) for path in folder.glob(pattern)}
    assert found
    assert {path: each for path, each in found.items() if each} == {}


@pytest.mark.parametrize(
    "content",
    [
        {"duraton": "1 s"},
        {"duration": 90},
        {"duration": "90"},
        {"mode": "fast"},
        {"events": [{"at": "1 s", "do": 3}]},
        {"settings": {"inputs": {"eoa_valdity": "4 s"}}},
    ],
)
def test_an_editor_marks_a_mistake(content):
    assert len(mistakes(configs.SCHEMAS / "scenario.schema.json", content)) == 1


def test_one_file_in_the_way_keeps_all_from_being_written(tmp_path):
    (tmp_path / "scenario.toml").write_text("mine")
    with pytest.raises(InputError, match=r"scenario\.toml: already exists"):
        write_starter(tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [
        ("scenario.toml", "mine")
    ]


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("project.toml", "is a project, not a scenario; name it with --project"),
        (".", "is a folder; name a scenario in it"),
        ("schemas/project.schema.json", "name a track with --line"),
    ],
)
def test_what_is_taken_for_a_scenario_is_named_for_what_it_is(tmp_path, name, advice):
    write_starter(tmp_path)
    with pytest.raises(InputError, match=advice):
        load_scenario(str(tmp_path / name))


def test_a_scenario_that_is_taken_for_a_project_is_named_so(tmp_path):
    write_starter(tmp_path)
    with pytest.raises(InputError, match="is a scenario, not a project"):
        build_project(tmp_path / "scenario.toml", tmp_path / "build")
