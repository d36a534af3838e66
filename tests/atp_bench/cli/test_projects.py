import json
from pathlib import Path

from atp_bench.cli.projects import build, import_


def test_a_shipped_project_is_built_under_the_working_folder(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    build("demo", as_json=True)
    result = json.loads(capsys.readouterr().out)
    assert [call["at_m"] for call in result["calls"]] == [0, 560, 1100, 1680]
    assert Path(result["out"]) == Path("build/demo")
    assert (tmp_path / "build/demo/site.bin").is_file()


def test_an_imported_project_is_built_beside_its_source(tmp_path, capsys):
    limits = {"units": {"position": "m", "velocity": "km/h"}, "values": [[0, 80]]}
    track = {"metadata": {"id": "tiny"}, "stops": {"unit": "m", "values": [0, 900]}}
    (tmp_path / "track.json").write_text(json.dumps(track | {"speed limits": limits}))
    import_(tmp_path / "track.json", tmp_path / "line")
    build(str(tmp_path / "line"))
    assert f"Built tiny in {tmp_path / 'line/build'}" in capsys.readouterr().out
