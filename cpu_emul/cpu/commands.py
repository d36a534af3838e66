"""What a scenario can do to a CPU."""

from net.records import Record


class Misload(Record):
    """Reboots the CPU on altered images. With no field set, it gets its own images back."""

    flipped_byte: int | None = None
    """Of DATA.VES, counted round and round if the file is shorter."""
    cpu_id: int | None = None
    settings_version: int | None = None
    sub_system_id: int | None = None


class FlipVariable(Record):
    name: str
    bit: int


class FlipData(Record):
    """Inverts a bit of the vital data in memory: of a block's length, or else of the train's."""

    block: int | None
    bit: int
