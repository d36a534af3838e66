"""No flipped bit crashes a node, the bench, or what reads the run afterwards."""

import io
import json
import random
from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from atp_bench.explain.explainer import explain_run
from atp_bench.recording.export import export_csv
from atp_bench.recording.mcap_file import Recorder
from atp_bench.report.files import write_report
from atp_bench.scenario.scenario import Supervision
from cpu_emul.cpu import probe
from net.topology import NODES
from tests.system.trial import UNDER_WAY, trial_in

pytestmark = pytest.mark.slow

STATE = [variable for variable in probe.variables() if variable.is_state]
MOMENTS = {
    "under way": (Supervision.CBTC, UNDER_WAY),
    "not localized": (Supervision.CBTC, "train.speed_kmh > 5"),
    "at a platform": (Supervision.CBTC, "train.stops_served == 1 and cbi.open_psds"),
    "under ETCS": (Supervision.ETCS, "end1.cpu1.etcs_mode == 'fs' and train.speed_kmh > 25"),
}
FURTHER_MOMENTS = [pytest.param(name, marks=pytest.mark.exhaustive) for name in [*MOMENTS][1:]]
FLIPS_AT_ONCE = 40
HEALING_CYCLE = 60
"""The CPUs then restart on whatever they have stored."""


@pytest.fixture(scope="module")
def trial(request, tmp_path_factory):
    supervision, condition = MOMENTS[request.param]
    with trial_in(tmp_path_factory.mktemp("flips"), supervision=supervision) as trial:
        trial.run_until(condition)
        yield trial


def flips_of(variables, bits):
    """Any bit has the same effect on a Boolean."""
    return [
        f"{each.name} bit {bit}"
        for each in variables
        for bit in ([0] if each.type is bool else bits)
    ]


def harm_done(trial, actions):
    for action in actions:
        trial.do(action)
    trial.run_for(300)
    silent = [node for node in NODES if not trial.read(f"{node}.alive")]
    return silent + trial.summary().violations


def harm_of_each(trial, flips):
    """Each fork tries one flip on a CPU1, and another on the other core's CPU2."""
    pairs = [
        (f"flip end1.cpu1.{first}", f"flip end2.cpu2.{second}")
        for first, second in zip(*flips, strict=False)
    ]
    return {pair: harm for pair in pairs if (harm := trial.branch(harm_done, pair))}


@pytest.mark.parametrize("trial", ["under way", *FURTHER_MOMENTS], indirect=True)
def test_a_flip_of_any_variable_does_no_harm(trial):
    flips = flips_of(STATE, (0, 31))
    half = (len(flips) + 1) // 2
    assert harm_of_each(trial, (flips[:half], flips[-half:])) == {}


@pytest.mark.exhaustive
@pytest.mark.parametrize("trial", ["under way"], indirect=True)
def test_nor_does_one_of_its_other_bits_in_either_cpu(trial):
    flips = flips_of(STATE, (1, 2, 5, 8, 12, 16, 20, 24, 30))
    assert harm_of_each(trial, (flips, flips[::-1])) == {}


def play_and_read_back(trial, actions, cycles):
    """Gives the exported rows."""
    for action in actions:
        trial.do(action)
    run = trial.run
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        with closing(Recorder(folder, run.plan.layouts)) as recorder:
            for cycle in range(cycles):
                if cycle == HEALING_CYCLE:
                    trial.do("heal")
                run.advance()
                for node, sample in run.samples:
                    recorder.sample(node, sample)
        (folder / "build").symlink_to(run.folder.for_nodes.build)
        (folder / "summary.json").write_text(json.dumps(asdict(trial.summary())))
        write_report(folder)
        explain_run(folder)
        export_csv(folder, ["*"], rows := io.StringIO())
    return rows.getvalue().splitlines()


@pytest.mark.parametrize(
    ("trial", "bits", "cycles"),
    [
        ("under way", [18], 5),
        *(
            pytest.param(name, [3, 14, 22, 31], 80, marks=pytest.mark.exhaustive)
            for name in MOMENTS
        ),
    ],
    indirect=["trial"],
)
def test_a_run_with_many_flips_is_recorded_explained_and_reported(trial, bits, cycles):
    """Both CPUs of one core get each flip, so that its nonsense passes every check word."""
    flips = flips_of([each for each in STATE if "application" in each.path], bits)
    random.Random(1).shuffle(flips)
    for start in range(0, len(flips), FLIPS_AT_ONCE):
        actions = [
            f"flip {cpu}.{flip}"
            for flip in flips[start : start + FLIPS_AT_ONCE]
            for cpu in ("end1.cpu1", "end1.cpu2", "end2.cpu2")
        ]
        assert len(trial.branch(play_and_read_back, actions, cycles)) > cycles


def after_a_wrong_id(trial, cpu):
    trial.do(f"flip {cpu}.vle_cpu_id bit 2")
    trial.run_for(1000)
    summary = trial.summary()
    shown = trial.read(f"{cpu}.led"), trial.read("end1.viom.followed_core")
    return shown, summary.emergency_brakes + summary.violations


@pytest.mark.parametrize("trial", ["under way"], indirect=True)
@pytest.mark.parametrize(("cpu", "other_core"), [("end1.cpu1", 2), ("end2.cpu2", 1)])
def test_a_core_drops_out_when_a_cpu_s_id_flips(trial, cpu, other_core):
    assert trial.branch(after_a_wrong_id, cpu) == (("ERR_CPU_ID", other_core), [])
