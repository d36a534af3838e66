"""The type of sample that each kind of node shows."""

from typing import Final

from cpu_emul.cbi.sample import CbiSample
from cpu_emul.ccnv.sample import CcnvSample
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.lc.sample import LcSample
from cpu_emul.sample import Sample
from cpu_emul.train.sample import TrainSample
from cpu_emul.viom.sample import ViomSample
from cpu_emul.vpb.sample import VpbSample
from cpu_emul.zc.sample import ZcSample
from net.topology import Role

SAMPLE_TYPES: Final[dict[Role, type[Sample]]] = {
    Role.CPU: CpuSample,
    Role.VPB: VpbSample,
    Role.CCNV: CcnvSample,
    Role.VIOM: ViomSample,
    Role.ZC: ZcSample,
    Role.LC: LcSample,
    Role.CBI: CbiSample,
    Role.TRAIN: TrainSample,
}
