"""Actions on one CPU: wrong data at boot, and flipped bits while it runs."""

from typing import Final

from atp_bench.actions.action import Effect, Form, Nature, Process, Values, on_node
from atp_bench.errors import suggestion
from cpu_emul.cpu import probe
from cpu_emul.cpu.commands import FlipData, FlipVariable, Misload
from cpu_emul.site import Site

_BITS: Final = 32


def _misload(site: Site, values: Values) -> Effect:
    fault = Misload(
        values.get("offset"), values.get("id"), values.get("version"), values.get("train")
    )
    return on_node(values["cpu"], fault, Misload())


def _bit(values: Values) -> int:
    bit: int = values["bit"]
    if bit >= _BITS:
        raise ValueError(f"bits are numbered from 0 to {_BITS - 1}")
    return bit


def _flip(cpu: str, flip: FlipVariable | FlipData) -> Effect:
    """What a wrong bit has spread to cannot be flipped back: only a restart is rid of it."""
    return on_node(cpu, flip, Process.RESTART)


def _flip_variable(site: Site, values: Values) -> Effect:
    state = [variable.name for variable in probe.variables() if variable.is_state]
    names = {probe.without_unit(name): name for name in state} | {name: name for name in state}
    name = values["variable"]
    if name not in names:
        raise ValueError(f"a CPU's state has no variable {name!r}.{suggestion(name, state)}")
    return _flip(values["cpu"], FlipVariable(names[name], _bit(values)))


def _flip_data(site: Site, values: Values) -> Effect:
    block = values.get("block")
    if block is not None and all(track.id != block for track in site.world.tracks):
        raise ValueError(f"the project has no block {block}")
    return _flip(values["cpu"], FlipData(block, _bit(values)))


FORMS: Final[tuple[Form, ...]] = (
    Form(
        "load {cpu:cpu} with flipped byte {offset:number}",
        "Reboots the CPU on a DATA.VES in which that byte is inverted.",
        Nature.FAULT,
        _misload,
    ),
    Form(
        "load {cpu:cpu} with cpu id {id:number}",
        "Reboots the CPU on a data plug with that CPU id.",
        Nature.FAULT,
        _misload,
    ),
    Form(
        "load {cpu:cpu} with train id {train:number}",
        "Reboots the CPU on a data plug with that SubSystemId.",
        Nature.FAULT,
        _misload,
    ),
    Form(
        "load {cpu:cpu} with settings version {version:number}",
        "Reboots the CPU on a sound DATA.VES of that version.",
        Nature.FAULT,
        _misload,
    ),
    Form(
        "flip {cpu:cpu} settings bit {bit:number}",
        "Inverts a bit of the train's length, in the CPU's memory.",
        Nature.FAULT,
        _flip_data,
    ),
    Form(
        "flip {cpu:cpu} block {block:number} bit {bit:number}",
        "Inverts a bit of that block's length, in the CPU's memory.",
        Nature.FAULT,
        _flip_data,
    ),
    Form(
        "flip {cpu:cpu}.{variable:word} bit {bit:number}",
        "Inverts a bit of a variable of the CPU's state.",
        Nature.FAULT,
        _flip_variable,
    ),
)
