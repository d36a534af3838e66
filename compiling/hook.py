"""With ATP_COMPILED=1, the wheel also holds the code of a cycle, compiled by mypyc.

It is compiled in a copy of the tree, so nothing is left beside the sources. Python prefers an
extension module to the source beside it, which stays for tracebacks and for `atp rules`.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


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
        for package in (*self.build_config.packages, "compiling"):
            shutil.copytree(Path(self.root, package), tree / package)
        subprocess.run([sys.executable, "-m", "compiling.extensions"], cwd=tree, check=True)
        for extension in (tree / "extensions").rglob("*.so"):
            place = extension.relative_to(tree / "extensions")
            build_data["force_include"][str(extension)] = str(place)
        build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if _is_wanted():
            self._scratch.cleanup()


def _is_wanted() -> bool:
    return os.environ.get("ATP_COMPILED") == "1"
