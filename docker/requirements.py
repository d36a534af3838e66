"""Prints what pyproject.toml requires: to `build` the project, to `run` it, or both."""

import sys
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))
hook = project["tool"]["hatch"]["build"]["targets"]["wheel"]["hooks"]["custom"]
needed_to = {
    "build": [*project["build-system"]["requires"], *hook["compiler"]],
    "run": project["project"]["dependencies"],
}
for purpose in sys.argv[1:]:
    print(*needed_to[purpose], sep="\n")
