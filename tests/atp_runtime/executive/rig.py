"""Two CPUs and a VPB on a standing train, with a CCNV that only listens and sends its request."""

from collections import defaultdict

from atp_runtime.data.plug import write_plug
from atp_runtime.data.vital_data import write_vital_data
from cpu_emul.cpu.node import CpuNode
from cpu_emul.node import NodeContext, RunOptions
from cpu_emul.vpb.node import VpbNode
from net.addresses import TRAIN_ADDRESS, Equipment, address
from net.catalogue import KIND_OF_TYPE
from net.frames import decode, encode, read_header
from net.messages.onboard import NonVitalRequest
from net.messages.physical import WheelMotion
from net.records import values_of
from net.topology import NODES
from tests.maps import TYPICAL_SETTINGS, plug, vital_data

CPU_1, CPU_2, VPB, CCNV = "end1.cpu1", "end1.cpu2", "end1.vpb", "end1.ccnv"
CPUS = (CPU_1, CPU_2)


class Storage:
    def __init__(self, cpu_id):
        self.plug = write_plug(plug(cpu_id=cpu_id))
        self.vital_data = write_vital_data(vital_data())
        self.memory = b""

    def read_plug(self):
        return self.plug

    def read_vital_data(self):
        return self.vital_data

    def read_memory(self):
        return self.memory

    def write_memory(self, content):
        self.memory = content


class Rig:
    """`delays_ms` holds back all that a node sends; a node in `silent` is not run at all."""

    def __init__(self, **options):
        self.options = RunOptions(**options)
        self.now_ms = 0
        self.storage = {CPU_1: Storage(1), CPU_2: Storage(2)}
        self.silent = set()
        self.delays_ms = defaultdict(int)
        self.logged = []
        self.to_ccnv = []
        self.nodes = {}
        self._mail = []
        for name in (*CPUS, VPB):
            self.restart(name)

    def restart(self, name):
        context = NodeContext(NODES[name], self.options, self.now_ms, self._log)
        node = (
            VpbNode(context, TYPICAL_SETTINGS)
            if name == VPB
            else CpuNode(context, self.storage[name])
        )
        self.nodes[name] = node
        self.silent.discard(name)

    def run(self, duration_ms):
        span_ms = 2 * self.options.burst_interrupts
        for _ in range(duration_ms):
            self.now_ms += 1
            if self.now_ms % span_ms == 0:
                motion = WheelMotion(self.now_ms, span_ms, 0.0, 0.0, 0.0, ())
                self.post(VPB, encode(TRAIN_ADDRESS, address(Equipment.VPB, 1), motion))
            if self.now_ms % 100 == 0 and CCNV not in self.silent:
                request = NonVitalRequest(self.now_ms // 100)
                for cpu in CPUS:
                    self.post(
                        cpu, encode(address(Equipment.CCNV, 1), address(Equipment.ATP, 1), request)
                    )
            while any([self._step(name) for name in self.nodes if name not in self.silent]):  # noqa: C419
                pass
        return self

    def post(self, receiver, frame, delay_ms=0):
        self._mail.append((self.now_ms + delay_ms, receiver, frame))

    def shown(self, cpu):
        return self.nodes[cpu].samples[-1]

    @property
    def leds(self):
        return [self.shown(cpu).led for cpu in CPUS]

    def sent(self, message_type):
        kind = KIND_OF_TYPE[message_type]
        return [decode(each).message for each in self.to_ccnv if read_header(each).kind is kind]

    def _step(self, name):
        due = [each for each in self._mail if each[1] == name and each[0] <= self.now_ms]
        if not due and self.nodes[name].wake_ms > self.now_ms:
            return False
        self._mail = [each for each in self._mail if each not in due]
        sent = self.nodes[name].step(self.now_ms, [each[2] for each in due])
        for receiver, frame in map(values_of, sent):
            if receiver == CCNV:
                self.to_ccnv.append(frame)
            else:
                self.post(receiver, frame, self.delays_ms[name])
        return True

    def _log(self, event, **fields):
        self.logged.append((event, fields))
