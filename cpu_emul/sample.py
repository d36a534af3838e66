"""What every sample that a node shows the bench begins with."""

from net.records import Record


class Sample(Record):
    time_ms: int
