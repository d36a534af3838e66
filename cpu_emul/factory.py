"""Makes any node from a built project."""

from atp_runtime.data.vital_data import read_vital_data
from cpu_emul.cbi.node import CbiNode
from cpu_emul.ccnv.node import CcnvNode
from cpu_emul.cpu.journal import JournalledCpu
from cpu_emul.cpu.storage import Storage
from cpu_emul.lc.node import LcNode
from cpu_emul.node import Node, NodeContext
from cpu_emul.site import Site
from cpu_emul.train.node import TrainNode
from cpu_emul.viom.node import ViomNode
from cpu_emul.vpb.node import VpbNode
from cpu_emul.zc.node import ZcNode
from net.topology import Role


def make_node(context: NodeContext, site: Site, storage: Storage) -> Node:
    """Each kind is handed what it would know, and no more."""
    match context.spec.role:
        case Role.CPU:
            return JournalledCpu(context, storage)
        case Role.TRAIN:
            return TrainNode(context, site.world)
        case Role.VIOM:
            return ViomNode(context)
        case Role.VPB:
            return VpbNode(context, read_vital_data(site.vital_data).settings)
        case Role.CCNV:
            return CcnvNode(context, read_vital_data(site.vital_data), site.world, site.train_id)
        case Role.ZC:
            return ZcNode(context, read_vital_data(site.vital_data), site.signalling)
        case Role.LC:
            return LcNode(context, read_vital_data(site.vital_data))
        case Role.CBI:
            return CbiNode(context, read_vital_data(site.vital_data), site.signalling, site.world)
