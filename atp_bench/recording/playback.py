"""Plays a run folder's recording once, to whoever wants to learn something from it."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Protocol

import msgpack

from atp_bench.errors import InputError, cannot_read
from atp_bench.recording.extent import Extent
from atp_bench.recording.layout import SampleLayout
from atp_bench.recording.mcap_file import RECORDING_FILE, Event, Recording, row_of
from atp_runtime.data.vital_data import read_vital_data
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.sample import Sample
from cpu_emul.samples import SAMPLE_TYPES
from cpu_emul.site import SITE_FILE, read_site
from net.codec import RecordError, pack
from net.fields import field_defaults, field_names
from net.sealed_files import SealedFileError
from net.stored_records import unpack_stored
from net.topology import Role, role_of


class Listener(Protocol):
    def observe(self, node: str, sample: Sample) -> None: ...

    def note(self, event: Event) -> None: ...


class Variables:
    """Reads the requirements' variables out of a CPU's samples, as a recording laid them out."""

    def __init__(self, layout: SampleLayout) -> None:
        self.index = {name: index for index, name in enumerate(layout.variables)}
        self._enumerations = layout.enumerations

    def of(self, sample: CpuSample) -> dict[str, Any]:
        """An enumeration reads as its name. Empty if the CPU ran no cycle."""
        if not sample.variables:
            return {}
        values = dict(zip(self.index, msgpack.unpackb(sample.variables), strict=True))
        for name, members in self._enumerations.items():
            values[name] = members.get(str(values[name]), values[name])
        return values


class Playback:
    def __init__(self, folder: Path) -> None:
        """Raises InputError."""
        self._recording = Recording(folder)
        layouts = self._recording.layouts
        self._makers = {node: _maker(folder, node, layout) for node, layout in layouts.items()}
        cpus = [layouts[node] for node in layouts if role_of(node) is Role.CPU]
        self.variables = Variables(cpus[0])
        path = folder / "build" / SITE_FILE
        try:
            self.site = read_site(path.read_bytes())
            self.data = read_vital_data(self.site.vital_data)
        except OSError as error:
            raise cannot_read(path, error) from error
        except SealedFileError as error:
            raise InputError(f"{path}: cannot be read: {error}") from error

    @property
    def extent(self) -> Extent:
        """Known once it has been played."""
        return self._recording.extent

    def play(self, listeners: Sequence[Listener]) -> None:
        for entry in self._recording.packed():
            if isinstance(entry, Event):
                for listener in listeners:
                    listener.note(entry)
            else:
                node, _, packed, _ = entry
                sample = self._makers[node](packed)
                for listener in listeners:
                    listener.observe(node, sample)


def _maker(folder: Path, node: str, layout: SampleLayout) -> Callable[[bytes], Sample]:
    """Fields go by name, so a recording stays readable when a sample gains one."""
    kind, path = SAMPLE_TYPES[role_of(node)], folder / RECORDING_FILE
    names, defaults = field_names(kind), field_defaults(kind)
    if missing := sorted({*names} - {*layout.fields, *defaults}):
        raise InputError(f"{path}: made by an earlier release: it lacks {node}.{missing[0]}")
    is_current = list(names) == layout.fields

    def make(packed: bytes) -> Sample:
        if not is_current:
            by_name = defaults | dict(zip(layout.fields, row_of(packed), strict=False))
            packed = pack(tuple(by_name[name] for name in names))
        try:
            return unpack_stored(kind, packed)
        except RecordError as error:
            raise InputError(f"{path}: a sample of {node} cannot be read: {error}") from error

    return make
