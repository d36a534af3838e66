"""With ATP_COMPILED=1, the wheel also holds the code of a cycle, compiled by mypyc.

It is compiled in a copy of the tree, so nothing is left beside the sources. Python prefers an
extension module to the source beside it, which stays for tracebacks and for `atp rules`.
"""

import ast
import os
import shutil
import tempfile
from contextlib import chdir
from pathlib import Path
from typing import Any, Final

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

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
LEFT_PLAIN: Final = (
    # mypyc fails on a closure in a method of a NamedTuple.
    "atp_runtime/etcs/",
    # These wait for sockets, or work only at start-up.
    "cpu_emul/cpu/probe.py",
    "cpu_emul/runner/bench_link.py",
    "cpu_emul/runner/control.py",
    "cpu_emul/runner/lockstep.py",
    "cpu_emul/runner/process.py",
    "cpu_emul/runner/realtime.py",
    "net/transports/networks.py",
    "net/transports/zeromq.py",
)
_MYPY_OPTIONS: Final = ("--no-site-packages", "--ignore-missing-imports", "--follow-imports=silent")
_MODULE_BODY: Final = "__top_level__(void) {\n"
_UNOPTIMIZED: Final = '__attribute__((optimize("O0"))) '


class CompilingHook(BuildHookInterface[Any]):
    def dependencies(self) -> list[str]:
        return list(self.config["compiler"]) if _is_wanted() else []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not _is_wanted():
            return
        if version == "editable":
            raise ValueError("ATP_COMPILED=1 does not go with an editable install")
        self._scratch = tempfile.TemporaryDirectory(prefix="atp-compiled-")
        tree = Path(self._scratch.name)
        for package in self.build_config.packages:
            shutil.copytree(Path(self.root, package), tree / package)
        with chdir(tree):
            compile_tree()
        for extension in (tree / "extensions").rglob("*.so"):
            place = extension.relative_to(tree / "extensions")
            build_data["force_include"][str(extension)] = str(place)
        build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if _is_wanted():
            self._scratch.cleanup()


def _is_wanted() -> bool:
    return os.environ.get("ATP_COMPILED") == "1"


def compile_tree() -> None:
    """From the current folder, which it alters, into extensions/."""
    from mypyc.build import mypycify
    from setuptools import setup

    modules = compiled_modules()
    for module in modules:
        source = module.read_text("utf-8")
        module.write_text(source + restored_annotations(source), "utf-8")
    arguments = [*_MYPY_OPTIONS, *map(str, modules)]
    extensions = mypycify(arguments, opt_level="1", debug_level="0", group_name="atp")
    for path in Path("build").glob("__native*.c"):
        _lighten(path)
    for extension in extensions:
        # On a file of this size, gcc's warnings take longer than all the rest.
        extension.extra_compile_args = [*extension.extra_compile_args, "-w", "-Wno-all"]
    setup(
        script_args=["--quiet", "build_ext", "--build-lib=extensions"],
        packages=[],
        ext_modules=extensions,
    )


def compiled_modules() -> list[Path]:
    """A module that only declares records has nothing to gain."""
    return [
        path
        for path in sorted(Path().rglob("[!_]*.py"))
        if path.as_posix().startswith(COMPILED)
        and not path.as_posix().startswith(LEFT_PLAIN)
        and "def " in path.read_text("utf-8")
    ]


def _lighten(path: Path) -> None:
    """Spares the compiler the indentation, and the optimizing of what runs only at import."""
    with path.open(encoding="utf-8") as file:
        lines = [line.lstrip(" ") for line in file]
    marked = (_UNOPTIMIZED + line if line.endswith(_MODULE_BODY) else line for line in lines)
    path.write_text("".join(marked), "utf-8")


def restored_annotations(source: str) -> str:
    """Lines that give a module's classes their annotations back.

    mypyc keeps only the outline of a field's type, and the codec and the probe need all of it.
    """
    lines = []
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.ClassDef):
            hints = {
                ast.unparse(field.target): ast.unparse(field.annotation)
                for field in statement.body
                if isinstance(field, ast.AnnAssign)
            }
            if hints:
                lines.append(f"setattr({statement.name}, '__annotations__', {hints})\n")
    return "".join(lines)
