"""What a run answers to `atp status` and `atp fault`."""

from typing import Any

from atp_bench.actions.action import Process
from atp_bench.recording.signals import SILENT_AFTER_MS
from atp_bench.run.run import Run
from cpu_emul.cpu.sample import CpuSample
from net.topology import Role, nodes_of, train_name
from net.vocabulary import CYCLE_MS


def answer(run: Run, question: Any) -> dict[str, Any]:
    match question:
        case {"ask": "status"}:
            return _status(run)
        case {"ask": "fault", "action": str(text)}:
            return _perform(run, text)
    return {"error": "the run does not understand the question"}


def _perform(run: Run, text: str) -> dict[str, Any]:
    try:
        action = run.plan.parse_action(text)
    except ValueError as error:
        return {"error": str(error)}
    run.perform(action)
    return {"time_s": run.time_ms / 1000, "action": action.text}


def _status(run: Run) -> dict[str, Any]:
    shown = ("front_m", "speed_kmh", "automatic", "emergency_brake", "stops_served")
    trains = {
        train_name(each.number): each.train and {key: getattr(each.train, key) for key in shown}
        for each in run.ledger.accounts
    }
    return {
        "scenario": run.plan.scenario.name,
        "mode": run.plan.mode.value,
        "time_s": run.time_ms / 1000,
        "train": trains["t1"],
        "trains": trains,
        "faults": run.injector.faults,
        "violations": len(run.monitor.violations),
        "nodes": {name: _node(run, name) for name in nodes_of(run.plan.site.world.trains)},
    }


def _node(run: Run, name: str) -> dict[str, Any]:
    sample, state = run.latest.get(name), process_state(run, name)
    worked_ms = run.worked_ms.get(name)
    return {
        "state": state,
        "led": sample.led if isinstance(sample, CpuSample) and state != "dead" else None,
        "cycle": None if worked_ms is None else worked_ms // CYCLE_MS,
        "rejected_frames": getattr(sample, "rejected_frames", None),
    }


def process_state(run: Run, name: str) -> str:
    if run.injector.is_under(name, Process.KILL):
        return "dead"
    if run.injector.is_under(name, Process.PAUSE):
        return "paused"
    if name in run.plan.outside:
        return "outside"
    if run.power.is_off(name):
        return "off"
    # The world shows itself by its trains, of which the first may have left.
    samples = [each.train for each in run.ledger.accounts] if name == Role.TRAIN else []
    ages_ms = [run.time_ms - each.time_ms for each in (run.latest.get(name), *samples) if each]
    return "up" if ages_ms and min(ages_ms) <= SILENT_AFTER_MS else "silent"
