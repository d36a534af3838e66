"""The vital outputs: what each CPU grants, beside what the train's wires carry."""

from typing import Final

from atp_bench.run.run import Run
from atp_bench.watch.feed import Json
from atp_bench.watch.samples import cycling, followed_core, present
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.train.sample import TrainSample
from net.ports import Out
from net.topology import Role, cpu_name, prefixed
from net.vocabulary import Cpu, End

_PORTS: Final = {
    "EBRD": "Emergency brake off",
    "ZVRD": "Parking brake off",
    "FWD": "Traction",
    "ZVI": "Standstill",
    "DE_A": "Doors A enabled",
    "DE_B": "Doors B enabled",
    "HDC_A": "Doors A held",
    "HDC_B": "Doors B held",
    "EDDL": "End door locked",
}
_Words = tuple[int, int]
"""The ports of end 1, and of end 2."""


def outputs_view(run: Run, number: int) -> Json:
    """A row has a cell for each CPU, in the order of their names, then one for the wires."""
    columns: list[tuple[_Words | None, _Words | None]] = []
    for end in End:
        first, second = (cycling(run, prefixed(number, cpu_name(end, cpu))) for cpu in Cpu)
        # In real time, one's sample may be a cycle ahead of its twin's.
        comparable = first and second and first.sampled_ms == second.sampled_ms
        for cpu, twin in ((first, second), (second, first)):
            columns.append((_granted(cpu), _granted(twin if comparable else None)))
    train = present(run, prefixed(number, Role.TRAIN), TrainSample)
    columns.append(((train.wires_1, train.wires_2) if train else None, None))
    rows = [
        {"port": port, "meaning": meaning, "cells": [_cell(port, *each) for each in columns]}
        for port, meaning in _PORTS.items()
    ]
    return {"followed_core": followed_core(run, number), "rows": rows}


def _granted(cpu: CpuSample | None) -> _Words | None:
    return None if cpu is None else (cpu.ports_1, cpu.ports_2)


def _cell(port: str, words: _Words | None, twins: _Words | None) -> Json:
    bits = getattr(Out, port)
    if words is None:
        return {"ends": None, "differs": False}
    return {
        "ends": [word & bits == bits for word in words],
        "differs": any(
            (own ^ twin) & bits for own, twin in zip(words, twins or words, strict=True)
        ),
    }
