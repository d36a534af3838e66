"""A commit is installed by its own set-up, on the interpreter of the other columns."""

import subprocess
import sys
from pathlib import Path

import pytest

from atp_bench.errors import BenchError, InputError
from benchmarks.figure import Workload
from benchmarks.installations import commit_named, install_commit, install_compiled, measure

INTERPRETER = Path(sys.executable).resolve()
SETUP = """#!/bin/sh
venv=$(dirname "$0")/../.venv${1:+-$1}
[ -d "$venv" ] || { mkdir -p "$venv/bin" && ln -s "$PYTHON" "$venv/bin/python"; }
"""


def commit_all(root):
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Test"]):
        subprocess.run(["git", *command], cwd=root, check=True, capture_output=True)
    return commit_named("HEAD", root)


def write_script(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)


def test_a_commit_is_installed_as_it_was_committed(tmp_path):
    write_script(tmp_path / "scripts/setup", SETUP)
    commit = commit_all(tmp_path)
    write_script(tmp_path / "scripts/setup", "#!/bin/sh\nexit 1\n")
    python = install_commit(commit, tmp_path, INTERPRETER)
    assert python == tmp_path / "build/beside" / commit / ".venv/bin/python"
    assert python.resolve() == INTERPRETER


@pytest.mark.parametrize(("maker", "kept"), [(INTERPRETER, True), ("/another/python", False)])
def test_only_what_the_same_interpreter_has_made_is_kept(maker, kept, tmp_path):
    write_script(tmp_path / "scripts/setup", SETUP)
    folder = tmp_path / ".venv-compiled/bin"
    folder.mkdir(parents=True)
    (folder / "python").symlink_to(maker)
    (folder / "atp").touch()
    assert install_compiled(tmp_path, INTERPRETER).resolve() == INTERPRETER
    assert (folder / "atp").exists() is kept


def test_a_set_up_that_takes_another_interpreter_is_refused(tmp_path):
    write_script(tmp_path / "scripts/setup", SETUP.replace("$PYTHON", "/another/python"))
    with pytest.raises(BenchError, match="was made by /another/python"):
        install_compiled(tmp_path, INTERPRETER)


def test_a_folder_that_is_no_checkout_has_no_commits(tmp_path):
    with pytest.raises(InputError, match="to be a git checkout"):
        commit_named("HEAD", tmp_path)


@pytest.mark.parametrize("revision", ["nothing", "", "--all", "^HEAD", "HEAD:file"])
def test_what_names_no_commit_is_refused(revision, tmp_path):
    (tmp_path / "file").touch()
    commit_all(tmp_path)
    with pytest.raises(InputError, match="git finds no commit"):
        commit_named(revision, tmp_path)


def test_a_commit_without_a_set_up_is_refused(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="has no scripts/setup"):
        install_commit(commit_all(tmp_path), tmp_path, INTERPRETER)


def test_another_installation_does_not_see_the_caller_s_sources(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", "/the/callers/sources")
    write_script(tmp_path / "python", """#!/bin/sh\necho '[["path", "'"$PYTHONPATH"'"]]'\n""")
    (figure,) = measure(tmp_path / "python", "sim", Workload(None, 1, 1))
    assert Path(figure.value).name.startswith("atp-benchmark-")
    assert "callers" not in figure.value


def test_a_part_that_fails_is_told_by_its_last_line(tmp_path):
    write_script(tmp_path / "python", "#!/bin/sh\nprintf 'Traceback\\nToo old\\n' >&2\nexit 1\n")
    with pytest.raises(BenchError, match=r"parts sim 1 1: Too old$"):
        measure(tmp_path / "python", "sim", Workload(None, 1, 1))
