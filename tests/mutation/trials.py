"""Runs the quick tests of the vital software on a scratch copy: once sound, then on each mutant."""

import gc
import multiprocessing
import os
import resource
import signal
import sys
from collections import Counter
from contextlib import contextmanager
from importlib import import_module
from itertools import groupby
from pathlib import Path

import hypothesis
import pytest
from coverage import CoverageData

_FOLDERS = ("tests/atp_runtime", "tests/cpu_emul/cpu", "tests/cpu_emul/viom")
_QUICK = ("-m", "not slow", "-k", "not containment and not test_envelope")
_OPTIONS = ("-qx", "-pno:cacheprovider", "-pno:unraisableexception")
_LIBRARIES = ("crcmod", "hypothesis.strategies", "msgpack", "pydantic.main", "structlog", "zmq")
# In processor time, so that a busy host kills no mutant.
_TEST_LIMIT_S = 5
_MEMORY_LIMIT_BYTES = 2 << 30


class BrokenTestsError(Exception):
    """The tests fail with no mutant, so their failing on one would prove nothing."""


class Trials:
    def __init__(self, copy: Path, package: str):
        """Runs the tests on the sound code, to learn which of them reach each line."""
        self._copy = copy
        self._log = copy / "pytest.log"
        for library in _LIBRARIES:
            import_module(library)
        coverage = ("-ppytest_cov", f"--cov={package}", "--cov-context=test", "--cov-report=")
        if not self._passes(_run_all, coverage):
            raise BrokenTestsError(self._log.read_text())
        self._coverage = CoverageData(str(copy / ".coverage"))
        self._coverage.read()

    def survives(self, mutant) -> bool:
        with _replaced(self._copy / mutant.module, mutant.source):
            return self._passes(_run_in_turn, self._batches(mutant))

    def _batches(self, mutant):
        """The tests that reach the mutant, the nearest first: most mutants die in one file."""
        by_line = self._coverage.contexts_by_lineno(str(self._copy / mutant.module))
        mirror = Path("tests", mutant.module.parent)
        near = (mirror, *mirror.parents)
        contexts, whole_files = by_line.get(mutant.line, [""]), []
        if "" in contexts:
            # A constant or a default is set on import, outside any test.
            contexts = [context for line in by_line.values() for context in line]
            whole_files = [
                str(folder / file.name)
                for folder in near
                if folder.is_relative_to(_FOLDERS[0])
                for file in (self._copy / folder).glob("test_*.py")
            ]
        tests = [context.rpartition("|")[0] for context in contexts if context] + whole_files
        visits = Counter(Path(_file_of(test)) for test in tests)

        def distance(file):
            return file.parent not in near, file != mirror / f"test_{mutant.module.name}"

        files = sorted(visits, key=lambda file: (distance(file), -visits[file], file))
        return [(list(batch), set(tests)) for _, batch in groupby(files, distance)]

    def _passes(self, run, argument):
        """A fork has the libraries imported already, which is most of what a mutant would cost."""
        fork = multiprocessing.get_context("fork").Process(
            target=self._in_fork, args=(run, argument), daemon=True
        )
        fork.start()
        fork.join()
        return fork.exitcode == 0

    def _in_fork(self, run, argument):
        gc.freeze()
        os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
        os.chdir(self._copy)
        sys.path.insert(0, str(self._copy))
        del sys.modules["tests"]
        with self._log.open("w") as log:
            for stream in (sys.stdout, sys.stderr):
                os.dup2(log.fileno(), stream.fileno())
        hypothesis.settings.register_profile(
            "mutation",
            derandomize=True,
            deadline=None,
            phases=(hypothesis.Phase.explicit, hypothesis.Phase.generate),
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        hypothesis.settings.load_profile("mutation")
        run(argument)


def _file_of(test):
    return test.partition("::")[0]


def _run_all(options):
    sys.dont_write_bytecode = False
    sys.exit(pytest.main([*_OPTIONS, *_QUICK, *options, *_FOLDERS]))


def _run_in_turn(batches):
    sys.dont_write_bytecode = True
    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_LIMIT_BYTES, _MEMORY_LIMIT_BYTES))
    for files, tests in batches:
        _wind_up()
        status = pytest.main([*_OPTIONS, *_QUICK, "--tb=no", *map(str, files)], [_Selection(tests)])
        if status not in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED):
            sys.exit(status)


def _wind_up():
    """SIGPROF ends the process, even within one endless `a ** b`."""
    signal.setitimer(signal.ITIMER_PROF, _TEST_LIMIT_S)


class _Selection:
    """A pytest plugin that runs only the named tests and files, each within the time limit."""

    def __init__(self, tests):
        self._tests = tests

    def pytest_collection_modifyitems(self, items):
        items[:] = [item for item in items if self._tests & {item.nodeid, _file_of(item.nodeid)}]

    def pytest_collectstart(self):
        _wind_up()

    def pytest_runtest_logstart(self):
        _wind_up()


@contextmanager
def _replaced(path, source):
    """The sound file comes back with its date, so its cached bytecode stays valid."""
    sound = path.rename(path.with_suffix(".sound"))
    try:
        path.write_text(source)
        yield
    finally:
        sound.replace(path)
