"""`python -m compiling.extensions`: compiles this folder, which it alters, into extensions/."""

import os
import re
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Final

from compiling import precompiled
from compiling.rewriting import Line, has_records, rewritten

PACKAGES: Final = ("net", "atp_runtime", "cpu_emul", "atp_bench")
COMPILED: Final = (
    "net/",
    "atp_runtime/",
    "cpu_emul/",
    "atp_bench/monitor/",
    "atp_bench/recording/mcap_writer.py",
    "atp_bench/recording/signals.py",
    "atp_bench/run/account.py",
    "atp_bench/run/ledger.py",
    "atp_bench/run/run.py",
    "atp_bench/run/sim_crew.py",
    "atp_bench/run/virtual.py",
)
"""So is any module that declares a record: plain code cannot derive from a native class."""
LEFT_PLAIN: Final = (
    # These wait for sockets, or work only at start-up.
    "cpu_emul/runner/bench_link.py",
    "cpu_emul/runner/lockstep.py",
    "cpu_emul/runner/process.py",
    "cpu_emul/runner/realtime.py",
    "net/transports/zeromq.py",
)
_MYPY_OPTIONS: Final = ("--no-site-packages", "--ignore-missing-imports", "--follow-imports=silent")
_C_OPTIONS: Final = (
    # On a file of this size, gcc's warnings take longer than all the rest.
    *("-w", "-Wno-all"),
    # Calls and constants within the library need no look-up.
    *("-fvisibility=hidden", "-fno-plt"),
    # A cycle is mostly a wait for memory, so the handling of errors goes where it takes no cache.
    "-freorder-blocks-and-partition",
)
_SELDOM_RUN: Final = re.compile(r"(char CPyDef_\w+__top_level__|PyObject \*CPyPy_\w+)\(.*\) \{$")
"""A module's body, and the wrappers by which plain code calls a function: half of all the C."""
_UNOPTIMIZED: Final = '__attribute__((optimize("O0"), cold)) '
_TRACEBACK: Final = re.compile(r'(CPy_\w+\("([\w/]+\.py)",(?: "[^"]*",)+ )(\d+)')
Modules = Mapping[str, list[Line]]


def rewrite_tree() -> Modules:
    """Gives the modules to compile, by their paths."""
    _path_of(precompiled.MODULE).write_text(precompiled.source(), "utf-8")
    with _path_of(precompiled.IMPORTER).open("a", encoding="utf-8") as importer:
        importer.write(f"import {precompiled.MODULE}\n")
    shutil.copy("compiling/records.py", "net/records.py")
    modules = {}
    for path in (path for each in PACKAGES for path in sorted(Path(each).rglob("[!_]*.py"))):
        source, name = path.read_text("utf-8"), path.as_posix()
        if (name.startswith(COMPILED) and name not in LEFT_PLAIN) or has_records(source):
            modules[name] = rewritten(source)
            path.write_text("".join(f"{line.text}\n" for line in modules[name]), "utf-8")
    return modules


def compile_tree() -> None:
    from mypyc.build import mypycify
    from setuptools import setup

    modules = rewrite_tree()
    arguments = [*_MYPY_OPTIONS, *modules]
    extensions = mypycify(arguments, opt_level="1", debug_level="0", group_name="atp")
    for path in Path("build").glob("__native*.c"):
        with path.open(encoding="utf-8") as file:
            text = "".join([_mended(line, modules) for line in file])
        path.write_text(text, "utf-8")
    library, *shims = extensions
    library.extra_compile_args = [*library.extra_compile_args, *_C_OPTIONS]
    for shim in shims:
        shim.extra_compile_args = ["-O0", "-g0", "-w"]
    jobs = f"--parallel={os.cpu_count() or 1}"
    setup(
        script_args=["--quiet", "build_ext", "--build-lib=extensions", jobs],
        packages=[],
        ext_modules=extensions,
    )


def _mended(line: str, modules: Modules) -> str:
    """A line of C: a traceback points into the source as it is written, and gcc has less to do."""

    def at_origin(found: re.Match[str]) -> str:
        lines = modules.get(found[2])
        return f"{found[1]}{lines[int(found[3]) - 1].origin}" if lines else found[0]

    line = _TRACEBACK.sub(at_origin, line.lstrip(" "))
    return _UNOPTIMIZED + line if _SELDOM_RUN.match(line) else line


def _path_of(module: str) -> Path:
    return Path(*module.split(".")).with_suffix(".py")


if __name__ == "__main__":
    compile_tree()
