"""What each release stored. `python -m tests.stored_samples` takes the present release's samples.

Those of a published release are never taken again: later releases must open them as they are.
"""

import json
import shutil
import subprocess
import tomllib
from enum import Enum
from pathlib import Path
from typing import get_args, get_type_hints

import configs
from atp_runtime.data.offline import Equations, LogicalInputs, Operation
from atp_runtime.data.plug import DataPlugContent
from atp_runtime.data.settings.atp_setting import AtpSetting
from atp_runtime.data.track_objects import Beacon, Block
from atp_runtime.data.vital_data import Contents
from cpu_emul.cpu.journal import Page
from cpu_emul.site import Site
from net.fields import field_names, is_record_type
from tests.system.bench import ATP

SAMPLES = Path(__file__).with_name("samples")
_STORED = (Contents, AtpSetting, Equations, LogicalInputs, Operation, Block, Beacon)
_SCENARIO = """\
format = 1
description = "The ZC is cut off, and the train brakes."
project = "./demo"
service = "all_stations"
duration = "15 s"
seed = 3
mode = "sim"
driver = "careful"
supervision = "cbtc"
settings.inputs.eoa_validity = "4 s"
events = [{ at = "10 s", do = "cut zc", name = "cut" }]
expect = [{ after = "cut", within = "5 s", then = "train.emergency_brake" }]
"""
_COMMANDS = (
    "run scenario.toml --out run",
    "soak --duration 1s --mode sim --out soak",
    "campaign --runs 1 --duration 1s --jobs 1 --out campaign",
)


def stored_layouts():
    """By name, the fields of each record that files hold, and the members of each enumeration."""
    layouts = {}
    waiting = [*_STORED, DataPlugContent, Site, Page]
    while waiting:
        hint = waiting.pop()
        if is_record_type(hint):
            layouts[hint.__name__] = list(field_names(hint))
            waiting += get_type_hints(hint).values()
        elif isinstance(hint, type) and issubclass(hint, Enum):
            layouts[hint.__name__] = [f"{member.name}={member.value}" for member in hint]
        else:
            waiting += get_args(hint)
    return dict(sorted(layouts.items()))


def take(folder):
    shutil.rmtree(folder, ignore_errors=True)
    for project in ("demo", "junction"):
        shutil.copytree(configs.PROJECTS / project, folder / project)
    (folder / "scenario.toml").write_text(_SCENARIO)
    for command in _COMMANDS:
        subprocess.run([ATP, *command.split()], cwd=folder, check=True)
    # No release reads these.
    for pattern in ("*/report.html", "*/junit.xml", "*/nodes.json", "*/logs/*"):
        for path in folder.glob(pattern):
            path.unlink()
    lines = (f"  {json.dumps(name)}: {json.dumps(each)}" for name, each in stored_layouts().items())
    (folder / "layouts.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    pyproject = tomllib.loads((SAMPLES.parents[1] / "pyproject.toml").read_text())
    take(SAMPLES / pyproject["project"]["version"])
