import os
import stat
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from atp_bench.errors import BenchError, InputError
from atp_bench.live.directory import announced, the_run_in_progress
from atp_bench.live.mailbox import Mailbox, ask, is_in_progress
from tests.system.bench import wait_until

NOBODY = 65534


@pytest.fixture(autouse=True)
def alone(tmp_path, monkeypatch):
    """No other run of this user's is in sight."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.chdir(tmp_path)


def open_run(folder):
    folder.mkdir(parents=True)
    return closing(Mailbox(folder))


def test_each_asker_gets_its_own_answer(tmp_path):
    with open_run(tmp_path / "run") as mailbox, ThreadPoolExecutor(4) as pool:
        asked = [pool.submit(ask, tmp_path / "run", number) for number in range(4)]
        wait_until(lambda: mailbox.serve(lambda n: n * n) or all(each.done() for each in asked))
    assert [each.result() for each in asked] == [0, 1, 4, 9]
    assert list((tmp_path / "run").iterdir()) == []


def test_a_question_that_was_given_up_on_never_acts(tmp_path):
    heard = []
    with open_run(tmp_path / "run") as mailbox:
        with pytest.raises(BenchError, match="no answer"):
            ask(tmp_path / "run", "kill zc", patience_s=0)
        mailbox.serve(heard.append)
    assert heard == []


def test_an_asker_is_told_when_the_run_ends_first(tmp_path):
    with ThreadPoolExecutor(1) as pool:
        with open_run(tmp_path / "run"):
            asked = pool.submit(ask, tmp_path / "run", "status")
            wait_until(lambda: any((tmp_path / "run/control").glob("*.question")))
        with pytest.raises(BenchError, match="ended before it answered"):
            asked.result()


def test_a_question_that_is_not_json_does_not_harm_the_run(tmp_path):
    heard = []
    with open_run(tmp_path / "run") as mailbox:
        (tmp_path / "run/control/1.question").write_bytes(b"\xff{")
        mailbox.serve(heard.append)
    assert heard == [None]


def test_what_a_killed_bench_left_behind_is_no_run(tmp_path):
    (tmp_path / "control").mkdir()
    (tmp_path / "control/lock").touch()
    assert not is_in_progress(tmp_path)
    with pytest.raises(InputError, match="no run is in progress there"):
        ask(tmp_path, "status")


def test_the_mailbox_is_private_whatever_the_umask(tmp_path):
    umask = os.umask(0)
    try:
        with open_run(tmp_path / "run"):
            assert stat.S_IMODE((tmp_path / "run/control").stat().st_mode) == 0o700
    finally:
        os.umask(umask)


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as another user")
def test_another_user_is_refused():
    with tempfile.TemporaryDirectory(dir="/tmp") as public, open_run(Path(public, "run")):
        Path(public).chmod(0o755)
        os.seteuid(NOBODY)
        try:
            assert Path(public, "run/control").is_dir()
            with pytest.raises(InputError, match="only the run's owner"):
                ask(Path(public, "run"), "kill zc", patience_s=0)
        finally:
            os.seteuid(0)


def test_a_run_is_found_under_runs_or_wherever_it_was_announced(tmp_path):
    near, far = tmp_path / "runs/near", tmp_path / "far"
    with pytest.raises(InputError, match="no run of yours"):
        the_run_in_progress()
    with open_run(far), announced(far):
        assert the_run_in_progress() == far
        with open_run(near), pytest.raises(InputError, match=f"--run {far}\n  --run {near}"):
            the_run_in_progress()
    with closing(Mailbox(near)), announced(near):
        assert the_run_in_progress() == near


def test_a_board_that_others_could_write_to_is_not_used(tmp_path):
    board = tmp_path / f"atp-runs-{os.getuid()}"
    board.mkdir()
    board.chmod(0o777)
    with open_run(tmp_path / "far"), announced(tmp_path / "far"):
        assert list(board.iterdir()) == []
        (board / "planted").symlink_to(tmp_path / "far")
        with pytest.raises(InputError, match="no run of yours"):
            the_run_in_progress()
