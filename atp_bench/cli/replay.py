"""`atp replay`."""

import json
from dataclasses import asdict
from textwrap import shorten
from typing import TYPE_CHECKING, Final

import typer

from atp_bench.cli.options import AsJson, RunFolderArgument
from atp_bench.cli.status import STATUS_OF_VERDICT
from atp_bench.cli.streams import warn

if TYPE_CHECKING:
    from atp_bench.replay.replay import CpuReplay

_WIDEST_LIST: Final = 200


def replay(folder: RunFolderArgument, as_json: AsJson = False) -> None:
    """Feed each CPU its recorded inputs, and compare its outputs bit for bit."""
    from atp_bench.cli.display import printable
    from atp_bench.replay.replay import replay as replay_folder

    result = replay_folder(folder)
    if as_json:
        print(json.dumps(asdict(result), indent=2))
        warn(result.recording.notice)
    else:
        passed = result.verdict == "pass"
        print("PASS  every replayed output is as recorded" if passed else "FAIL  outputs differ")
        if notice := result.recording.notice:
            print(f"  {notice}")
        for cpu in result.cpus:
            for line in _lines(cpu):
                print(f"  {printable(line)}")
    raise typer.Exit(STATUS_OF_VERDICT[result.verdict])


def _lines(cpu: "CpuReplay") -> list[str]:
    lines = [f"{cpu.node}: {cpu.cycles} cycles the same; power-ups: {cpu.power_ups}"]
    if cpu.skipped_cycles:
        lines.append(f"  {cpu.skipped_cycles} not replayed: earlier inputs are not recorded")
    if found := cpu.difference:
        lines += (
            f"  cycle {found.cycle}, at {found.time_s:.1f} s: {found.signal} differs",
            f"    recorded: {found.recorded}",
            f"    replayed: {found.replayed}",
        )
        if found.also:
            lines.append(f"  also: {shorten(', '.join(found.also), _WIDEST_LIST)}")
    return lines
