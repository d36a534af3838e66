"""One CPU's side of the dual-port RAM: a slot for each kind of post, holding the twin's latest."""

from net.addresses import cpu_address
from net.frames import encode
from net.messages.dpram import CpuHello, CycleInputs, CycleOutputs, VpbSeen
from net.vocabulary import Cpu, End

Post = CpuHello | VpbSeen | CycleInputs | CycleOutputs


class Dpram:
    """One slot is enough: a CPU cannot post twice before its twin has answered the first."""

    def __init__(self, end: End, cpu: Cpu) -> None:
        self.own_address = cpu_address(end, cpu)
        self.twin_address = cpu_address(end, cpu.other)
        self.hello: CpuHello | None = None
        self.vpb_seen: VpbSeen | None = None
        self.inputs: CycleInputs | None = None
        self.outputs: CycleOutputs | None = None

    def frame(self, post: Post) -> bytes:
        """What to send the twin for `post` to appear in its slot."""
        return encode(self.own_address, self.twin_address, post)

    def store(self, post: Post) -> bool:
        """Takes a post of the twin, unless the slot holds a later one. Says whether it did."""
        if isinstance(post, CycleInputs):
            if self.inputs is None or post.vital_time > self.inputs.vital_time:
                self.inputs = post
            return self.inputs is post
        if isinstance(post, CycleOutputs):
            if self.outputs is None or post.vital_time > self.outputs.vital_time:
                self.outputs = post
            return self.outputs is post
        if isinstance(post, CpuHello):
            if self.hello is None or post.boot_id >= self.hello.boot_id:
                self.hello = post
            return self.hello is post
        if self.vpb_seen is None or post.interrupt >= self.vpb_seen.interrupt:
            self.vpb_seen = post
        return self.vpb_seen is post

    def clear_cycles(self) -> None:
        """Forgets the posts of the twin's earlier life, whose VitalTime ran ahead of the new."""
        self.vpb_seen = self.inputs = self.outputs = None
