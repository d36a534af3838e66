"""The wheel, installed outside the checkout in a path with spaces, and run by an ordinary user."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
NOBODY = {"user": 65534, "group": 65534, "extra_groups": []}
ENVIRONMENT = {"PATH": os.defpath, "LANG": "C.UTF-8"}
DEPENDENCIES = sysconfig.get_path("purelib")
"""They come from the present environment, which spares the network."""


class Installation(NamedTuple):
    home: Path
    user: dict
    """The arguments that make a subprocess that user's."""

    @property
    def is_roots(self):
        return not self.user and os.getuid() == 0

    def start(self, *arguments):
        return subprocess.Popen(
            [self.home / "my venv/bin/atp", *arguments],
            cwd=self.home / "my work",
            env=ENVIRONMENT,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            **self.user,
        )


def python_and_user():
    """Root gives way to `nobody`, if there is a Python with dependencies that he may read."""
    system_python = shutil.which(f"python{sysconfig.get_python_version()}", path=os.defpath)
    for python in filter(None, (sys.executable, system_python)):
        with suppress(PermissionError, subprocess.CalledProcessError):
            environment = {"PYTHONPATH": DEPENDENCIES}
            subprocess.run([python, "-c", "import zmq"], env=environment, check=True, **NOBODY)
            return python, NOBODY
    return sys.executable, {}


def pip(*arguments):
    command = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments]
    subprocess.run([*command, "--no-deps", "--no-index", "--no-build-isolation"], check=True)


@pytest.fixture(scope="module")
def installed():
    python, user = python_and_user()
    with tempfile.TemporaryDirectory(prefix="atp wheel ") as name:
        home = Path(name)
        home.chmod(0o755)
        pip("wheel", "--wheel-dir", home, ROOT)
        subprocess.run([python, "-m", "venv", "--without-pip", home / "my venv"], check=True)
        pip("--python", home / "my venv/bin/python", "install", *home.glob("*.whl"))
        (packages,) = home.glob("my venv/lib/*/site-packages")
        (packages / "dependencies.pth").write_text(DEPENDENCIES)
        (home / "my work/locked").mkdir(mode=0o555, parents=True)
        (home / "my work").chmod(0o777)
        yield Installation(home, user)


def test_the_wheel_carries_all_of_configs_the_licence_and_the_mark_of_types(installed):
    (wheel,) = installed.home.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = set(archive.namelist())
    data = [path for path in ROOT.glob("configs/**/*") if path.suffix in (".toml", ".json")]
    assert {"atp_bench/py.typed", *(str(path.relative_to(ROOT)) for path in data)} <= names
    assert any(name.endswith("/LICENSE") for name in names)


def test_two_runs_at_once_in_one_folder_do_not_disturb_each_other(installed):
    arguments = ("run", "--project", "demo", "--duration", "3s", "--json")
    benches = [installed.start(*arguments), installed.start(*arguments)]
    results = [bench.communicate(timeout=600) for bench in benches]
    assert [bench.returncode for bench in benches] == [0, 0], results
    first, second = (json.loads(output) for output, _ in results)
    assert (first["mode"], first["digest"]) == ("lockstep", second["digest"])
    assert first["folder"] != second["folder"]
    assert (installed.home / "my work" / first["folder"] / "report.html").is_file()


@pytest.mark.parametrize(
    ("arguments", "line"),
    [
        (("run", "--out", "locked/run"), "locked/run: cannot be written: Permission denied"),
        (("init", "locked"), "locked/project.toml: cannot be written: Permission denied"),
        (("run", "--line", "no.json"), "no.json: cannot be read: No such file or directory"),
    ],
)
def test_an_unwritable_folder_or_a_missing_file_gives_one_line(installed, arguments, line):
    if installed.is_roots and "locked" in line:
        pytest.skip("no other user may run this Python, and root writes anywhere")
    bench = installed.start(*arguments)
    assert bench.communicate(timeout=600) == ("", f"atp: {line}\n")
    assert bench.returncode == 2
