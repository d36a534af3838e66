"""Writes the generated functions of a cycle into a module, so that mypyc compiles them too."""

from typing import Final

from cpu_emul.cpu import probe
from cpu_emul.runner.control import CONTROL
from cpu_emul.samples import SAMPLE_TYPES
from net import codec, generated
from net.catalogue import KIND_OF_TYPE

MODULE: Final = "cpu_emul.precompiled"
IMPORTER: Final = "cpu_emul.factory"
"""Whatever runs a node imports this one."""


def source() -> str:
    probe.getter()
    for record_type in (*KIND_OF_TYPE, *SAMPLE_TYPES.values(), *CONTROL.types):
        codec.builder_of(record_type)
    lines = ['"""Generated."""', "from typing import Any", "from net.generated import FUNCTIONS"]
    lines += [
        f"from {each.__module__} import {each.__name__} as {name}"
        for name, each in generated.TYPES.items()
    ]
    for number, text in enumerate(generated.FUNCTIONS):
        lines += [f"def generated_{number}{text}", f"FUNCTIONS[{text!r}] = generated_{number}"]
    return "\n".join([*lines, ""])
