import json
import signal
import sys
from itertools import count
from types import SimpleNamespace

import pytest

from atp_bench.cli import build_hint
from atp_bench.cli.build_hint import BuildHint
from atp_bench.cli.campaign_display import campaign_progress
from atp_bench.cli.display import progress_display
from atp_bench.cli.main import main
from atp_bench.run.ledger import Ledger
from atp_bench.run.mode import Mode
from tests.system.bench import run

HOW = "`ATP_COMPILED=1 scripts/atp ...` or `ATP_COMPILED=1 pip install .`"


@pytest.fixture
def slow_clock(monkeypatch):
    """Over a minute passes between any two looks."""
    monkeypatch.setattr(build_hint, "monotonic", count(0, 61).__next__)


@pytest.mark.parametrize(("waited_s", "hints"), [(59.9, 0), (60, 0), (60.1, 1)])
def test_the_hint_comes_once_after_a_minute(waited_s, hints, monkeypatch, capsys):
    monkeypatch.setattr(build_hint, "monotonic", lambda: 1000)
    hint = BuildHint(helps=True)
    monkeypatch.setattr(build_hint, "monotonic", lambda: 1000 + waited_s)
    hint.give_if_due()
    hint.give_if_due()
    out, err = capsys.readouterr()
    assert (out, err.count(HOW)) == ("", hints)


def test_the_compiled_build_gives_no_hint(slow_clock, monkeypatch, capsys):
    monkeypatch.setattr(build_hint, "running_build", lambda: "compiled")
    BuildHint(helps=True).give_if_due()
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("mode", "paced", "hints"),
    [
        (Mode.SIM, False, 1),
        (Mode.LOCKSTEP, False, 1),
        (Mode.REALTIME, False, 0),
        (Mode.SIM, True, 0),
    ],
)
def test_a_run_that_keeps_to_a_clock_gives_no_hint(mode, paced, hints, slow_clock, capsys):
    plan, ledger = SimpleNamespace(mode=mode), Ledger(trains=1)
    starting = SimpleNamespace(plan=plan, ledger=ledger, operations=[], faults=[])
    with progress_display(paced=paced) as show:
        show(starting)
    assert capsys.readouterr().err.count(HOW) == hints


@pytest.mark.parametrize(("local", "hints"), [(True, 1), (False, 0)])
def test_a_campaign_that_ends_late_gives_it_for_its_own_workers(local, hints, slow_clock, capsys):
    with campaign_progress(1, local=local):
        pass
    assert capsys.readouterr().err.count(HOW) == hints


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "run --project demo --mode sim",
        "soak --mode sim",
        "campaign --project demo --runs 2 --jobs 2",
    ],
)
def test_a_long_command_gives_one_hint_and_keeps_its_json_clean(
    command, slow_clock, tmp_path, monkeypatch, capfd
):
    options = ["--duration", "1s", "--json", "--out", str(tmp_path / "out")]
    monkeypatch.setattr(sys, "argv", ["atp", *command.split(), *options])
    monkeypatch.setattr(signal, "signal", lambda number, handler: None)
    with pytest.raises(SystemExit, match="0"):
        main()
    out, err = capfd.readouterr()
    assert json.loads(out)["verdict"] == "pass"
    assert err.count(HOW) == 1


def test_a_run_outside_the_command_line_gives_no_hint(slow_clock, tmp_path, capsys):
    run(tmp_path, duration_ms=300)
    assert capsys.readouterr().err == ""
