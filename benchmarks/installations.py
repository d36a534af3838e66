"""The installations that are measured: how each is made, and how a part is run in it."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Final

from atp_bench.errors import BenchError, InputError
from benchmarks.figure import Figure, Workload

_PACKAGE: Final = Path(__file__).resolve().parent
ROOT: Final = _PACKAGE.parent


def commit_named(revision: str, root: Path) -> str:
    """Its short hash."""
    if not (root / ".git").exists() or not shutil.which("git"):
        raise InputError(f"--beside: needs git, and {root} to be a git checkout")
    command = ["git", "rev-parse", "--short", "--verify", "--end-of-options"]
    found = subprocess.run(
        [*command, f"{revision}^{{commit}}"], cwd=root, capture_output=True, text=True, check=False
    )
    commit = found.stdout.strip()
    if found.returncode or not commit.isalnum():
        raise InputError(f"--beside: git finds no commit {revision!r} in {root}")
    return commit


def install_commit(commit: str, root: Path, interpreter: Path) -> Path:
    """By the commit's own set-up, as its dependencies may differ from the checkout's."""
    tree = root / "build/beside" / commit
    tree.mkdir(parents=True, exist_ok=True)
    archive = subprocess.check_output(["git", "archive", commit], cwd=root)
    subprocess.run(["tar", "-xf", "-"], cwd=tree, input=archive, check=True)
    if not (tree / "scripts/setup").is_file():
        raise InputError(f"--beside: {commit} has no scripts/setup to install it with")
    return _set_up(tree / ".venv", interpreter)


def install_compiled(root: Path, interpreter: Path) -> Path:
    return _set_up(root / ".venv-compiled", interpreter, "compiled")


def _set_up(venv: Path, interpreter: Path, *arguments: str) -> Path:
    """Gives its Python. `scripts/setup` alone would keep what another interpreter has made."""
    python = venv / "bin/python"
    if venv.exists() and python.resolve() != interpreter:
        shutil.rmtree(venv)
    subprocess.run(
        [venv.parent / "scripts/setup", *arguments],
        env=os.environ | {"PYTHON": str(interpreter), "PYTHONPATH": ""},
        check=True,
    )
    if python.resolve() != interpreter:
        raise BenchError(f"{venv} was made by {python.resolve()}, and not by {interpreter}")
    return python


def build_of(python: Path) -> str:
    return _ask(python, "-c", "from net.build import running_build; print(running_build())")


def version_of(python: Path) -> str:
    return _ask(python, "--version")


def measure(python: Path, part: str, workload: Workload) -> list[Figure]:
    track, full_s, scale = workload
    output = _ask(python, "-m", "benchmarks.parts", part, str(full_s), str(scale), str(track or ""))
    return [Figure(*figure) for figure in json.loads(output)]


def _ask(python: Path, *arguments: str) -> str:
    """The process sees this package, but not the sources beside it, which would hide its own."""
    with TemporaryDirectory(prefix="atp-benchmark-") as folder:
        Path(folder, _PACKAGE.name).symlink_to(_PACKAGE)
        # The caller's PYTHONPATH could make every other installation run the caller's sources.
        inherited = os.environ.get("PYTHONPATH") if python == Path(sys.executable) else None
        with subprocess.Popen(
            [python, *arguments],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, (folder, inherited)))},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        ) as process:
            try:
                output, errors = process.communicate()
            except KeyboardInterrupt:
                process.terminate()
                process.communicate()  # It ends its nodes and removes its files.
                raise
    if process.returncode:
        reason = errors.strip().rpartition("\n")[2] or f"status {process.returncode}"
        raise BenchError(f"{python} {' '.join(arguments).strip()}: {reason}")
    return output.strip()
