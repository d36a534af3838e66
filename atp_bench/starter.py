"""`atp init`: a project and a scenario to start from, with the schemas that they point to."""

import os
from pathlib import Path
from typing import Final

import configs
from atp_bench.errors import InputError, cannot_write

SCENARIO_FILE: Final = "scenario.toml"


def write_starter(folder: Path) -> list[Path]:
    """The files that it wrote. If one of them exists already, it writes none. Raises InputError."""
    sources = {folder / path.name: path for path in sorted(configs.STARTER.glob("*.toml"))}
    for path in sorted(configs.SCHEMAS.glob("*.json")):
        sources[folder / configs.SCHEMAS.name / path.name] = path
    if taken := [path for path in sources if os.path.lexists(path)]:
        raise InputError(f"{taken[0]}: already exists; remove it, or choose another folder")
    for path, source in sources.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                file.write(source.read_bytes())
        except OSError as error:
            raise cannot_write(path, error) from error
    return list(sources)
