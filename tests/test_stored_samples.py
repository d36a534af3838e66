"""What users stored with any release opens in this one. docs/formats.md says how to keep it so."""

import json
import shutil

import pytest

from atp_bench.api import InputError, Run, run_scenario
from atp_bench.campaign.case import Recipe
from atp_bench.campaign.journal import open_journal
from atp_bench.explain.explainer import explain_run
from atp_bench.offline.build import build_project
from atp_bench.recording import mcap_file
from atp_bench.recording.layout import current_layouts
from atp_bench.replay.replay import replay
from atp_bench.report.files import write_report
from atp_bench.run.plan import planned
from atp_bench.scenario.file import load_scenario
from atp_runtime.data.plug import read_plug
from atp_runtime.data.vital_data import read_vital_data
from tests.stored_samples import SAMPLES, stored_layouts

CAMPAIGN = Recipe(line=None, faults_ms=1000)


@pytest.fixture(params=sorted(path.name for path in SAMPLES.iterdir()))
def stored(request, tmp_path):
    return shutil.copytree(SAMPLES / request.param, tmp_path / "stored")


def test_records_and_enumerations_have_grown_only_at_their_end(stored):
    """They are stored by position, so two fields that changed places would be misread."""
    then, now = json.loads((stored / "layouts.json").read_text()), stored_layouts()
    assert {name: now[name][: len(fields)] for name, fields in then.items()} == then


@pytest.mark.parametrize(("project", "points"), [("demo", 0), ("junction", 3)])
def test_a_project_builds(stored, project, points):
    assert len(build_project(stored / project, stored / "build").signalling.points) == points


def test_a_scenario_is_ready_to_run(stored):
    with planned(load_scenario(str(stored / "scenario.toml"))) as plan:
        assert (plan.scenario.duration_ms, plan.options.seed) == (15_000, 3)
        assert plan.script.pending


def test_a_build_is_read_and_the_cpus_run_on_it(stored):
    build = stored / "run/build"
    data = read_vital_data((build / "end2.cpu1/DATA.VES").read_bytes())
    plug = read_plug((build / "end2.cpu1/PLUG.BIN").read_bytes())
    assert (data.settings.inputs.eoa_validity_cycles, len(data.track_map.blocks)) == (40, 12)
    assert (plug.cc_core_id, plug.vle_cpu_id) == (2, 1)
    run = run_scenario(project=build, duration="3 s", out=stored / "again")
    assert (run.passed, run.summary["diagnoses"]) == (True, [])
    assert run.summary["distance_m"] > 0


def test_a_run_is_explained_and_its_signals_are_read(stored):
    (brake,) = explain_run(stored / "run").brakes
    assert brake.root_cause == "cut zc"
    run = Run(stored / "run")
    assert run.times_when("time_s > 10 and train.emergency_brake")[0] == brake.time_s


def test_a_run_s_lists_match_by_name_and_by_id(stored):
    run = Run(stored / "run")
    clear_s = run.times_when("'S2' in cbi.clear_signals")
    assert clear_s == run.times_when("'2' in cbi.clear_signals") != []
    assert "1 2 3" in run.signal("cbi.clear_signals")
    with pytest.raises(InputError, match="Did you mean 'ERR_SYNCH'"):
        run.times_when("end2.cpu1.led == 'ERR_SYNC'")


def test_a_run_without_its_build_lacks_only_the_project_s_names(stored):
    shutil.rmtree(stored / "run/build")
    run = Run(stored / "run")
    assert run.times_when("end1.cpu1.led == 'RUNNING'")
    with pytest.raises(InputError, match=r"site\.bin: cannot be read"):
        run.times_when("'S2' in cbi.clear_signals")


@pytest.mark.parametrize("kind", ["run", "soak"])
def test_a_run_is_reported_and_replayed(stored, kind):
    """The replay's verdict is not asked: a later ATP may rightly answer otherwise."""
    assert Run(stored / kind).summary["description"] in write_report(stored / kind).read_text()
    assert [cpu.power_ups for cpu in replay(stored / kind).cpus] == [1] * 4


def test_a_campaign_can_be_resumed(stored):
    with open_journal(stored / "campaign", CAMPAIGN) as journal:
        assert list(journal.results) == [1]


def resume(folder):
    with open_journal(folder, CAMPAIGN):
        pass


@pytest.mark.parametrize(
    ("file", "content", "read"),
    [
        ("project.toml", "format = 99", lambda folder: build_project(folder, folder)),
        ("scenario.toml", "format = 99", lambda folder: load_scenario(f"{folder}/scenario.toml")),
        ("summary.json", '{"format": 99}', Run),
        ("results.jsonl", '{"format": 99}\nunknown', resume),
    ],
)
def test_a_later_format_is_refused_as_such_and_left_alone(tmp_path, file, content, read):
    (tmp_path / file).write_text(content)
    with pytest.raises(InputError, match=f"{file}: format: is 99, of a later release"):
        read(tmp_path)
    assert (tmp_path / file).read_text() == content


def test_so_is_a_later_recording(tmp_path, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(mcap_file, "FORMAT", 99)
        mcap_file.Recorder(tmp_path, current_layouts()).close()
    with pytest.raises(InputError, match="format: is 99, of a later release"):
        mcap_file.Recording(tmp_path)
