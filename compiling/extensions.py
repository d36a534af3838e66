"""`python -m compiling.extensions`: compiles this folder, which it alters, into extensions/."""

import shutil
from pathlib import Path
from typing import Final

from compiling.rewriting import has_records, rewritten

PACKAGES: Final = ("net", "atp_runtime", "cpu_emul", "atp_bench")
COMPILED: Final = (
    "net/",
    "atp_runtime/",
    "cpu_emul/",
    "atp_bench/monitor/",
    "atp_bench/recording/signals.py",
    "atp_bench/run/account.py",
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
    "-fvisibility=hidden",
)
_MODULE_BODY: Final = "__top_level__(void) {\n"
_UNOPTIMIZED: Final = '__attribute__((optimize("O0"))) '


def rewrite_tree() -> list[Path]:
    """Gives the modules to compile. The tree is still Python, and runs as it did."""
    paths = [path for package in PACKAGES for path in sorted(Path(package).rglob("[!_]*.py"))]
    modules = [path for path in paths if _is_hot(path) or has_records(path.read_text("utf-8"))]
    for module in modules:
        module.write_text(rewritten(module.read_text("utf-8")), "utf-8")
    shutil.copy("compiling/records.py", "net/records.py")
    return modules


def _is_hot(module: Path) -> bool:
    return module.as_posix().startswith(COMPILED) and not module.as_posix().startswith(LEFT_PLAIN)


def compile_tree() -> None:
    from mypyc.build import mypycify
    from setuptools import setup

    arguments = [*_MYPY_OPTIONS, *map(str, rewrite_tree())]
    extensions = mypycify(arguments, opt_level="1", debug_level="0", group_name="atp")
    for path in Path("build").glob("__native*.c"):
        _lighten(path)
    for extension in extensions:
        extension.extra_compile_args = [*extension.extra_compile_args, *_C_OPTIONS]
    setup(
        script_args=["--quiet", "build_ext", "--build-lib=extensions"],
        packages=[],
        ext_modules=extensions,
    )


def _lighten(path: Path) -> None:
    """Spares the compiler the indentation, and the optimizing of what runs only at import."""
    with path.open(encoding="utf-8") as file:
        lines = [line.lstrip(" ") for line in file]
    marked = (_UNOPTIMIZED + line if line.endswith(_MODULE_BODY) else line for line in lines)
    path.write_text("".join(marked), "utf-8")


if __name__ == "__main__":
    compile_tree()
