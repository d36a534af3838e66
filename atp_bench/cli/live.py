"""The subcommands that show and disturb the run in progress."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from atp_bench.cli.options import AsJson
from atp_bench.errors import InputError

WhichRun = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The run's folder, where there are several.")
]


def status(run: WhichRun = None, as_json: AsJson = False) -> None:
    """Show each node of the run in progress: its LED, its cycle and its rejected frames."""
    answer = _ask(run, {"ask": "status"})
    print(json.dumps(answer, indent=2) if as_json else "\n".join(_status_lines(answer)))


def fault(
    action: Annotated[
        list[str], typer.Argument(metavar="ACTION...", help="`atp actions` lists them.")
    ],
    run: WhichRun = None,
    as_json: AsJson = False,
) -> None:
    """Disturb the run in progress. Quote an action that has an arrow: 'cut zc->end1.ccnv'."""
    if any(word.endswith("-") for word in action):
        raise InputError("the shell took the '>' of an arrow for itself; put the action in quotes")
    answer = _ask(run, {"ask": "fault", "action": " ".join(action)})
    print(json.dumps(answer) if as_json else f"{answer['time_s']:.1f} s: {answer['action']}")


def _ask(run: Path | None, question: dict[str, str]) -> Any:
    from atp_bench.live.directory import the_run_in_progress
    from atp_bench.live.mailbox import ask

    answer = ask(run or the_run_in_progress(), question)
    if "error" in answer:
        raise InputError(answer["error"])
    return answer


def _status_lines(answer: dict[str, Any]) -> list[str]:
    from atp_bench.cli.display import printable
    from atp_bench.run.wording import about

    headline = f"{answer['scenario']}, {answer['mode']}, at {answer['time_s']:.1f} s"
    trains = answer.get("trains", {"t1": answer["train"]})
    states = [about(name, len(trains), _state(train)) for name, train in trains.items() if train]
    headline += f": {'; '.join(states)}" if states else ""
    rows: list[tuple[str, ...]] = [("NODE", "STATE", "LED", "CYCLE", "REJECTED")]
    for name, node in answer["nodes"].items():
        rows.append((name, *("-" if value is None else str(value) for value in node.values())))
    lines = [
        headline,
        *("{:<13} {:<8} {:<14} {:>7} {:>9}".format(*row) for row in rows),
        f"faults in force: {'; '.join(answer['faults']) or 'none'}",
        f"violations: {answer['violations']}",
    ]
    return [printable(line) for line in lines]


def _state(train: dict[str, Any]) -> str:
    braked = ", emergency brake" if train["emergency_brake"] else ""
    return f"{train['front_m']:.0f} m, {train['speed_kmh']:.0f} km/h{braked}"
