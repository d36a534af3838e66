"""Makes any node from a built project."""

from collections.abc import Container
from functools import partial

from atp_runtime.data.vital_data import read_vital_data
from cpu_emul.cbi.node import CbiNode
from cpu_emul.ccnv.node import CcnvNode
from cpu_emul.cpu.journal import JournalledCpu
from cpu_emul.cpu.node import CpuNode
from cpu_emul.lc.node import LcNode
from cpu_emul.node import Node, NodeContext
from cpu_emul.outside_train import WithOwnLine
from cpu_emul.site import Site
from cpu_emul.storage import Memory, Storage
from cpu_emul.trackside import TracksideNode
from cpu_emul.train.node import TrainNode
from cpu_emul.viom.node import ViomNode
from cpu_emul.vpb.node import VpbNode
from cpu_emul.zc.node import ZcNode
from net.topology import Role


def make_node(
    context: NodeContext, site: Site, storage: Storage, tested: Container[str] | None = None
) -> Node:
    """Each kind is handed what it would know, and no more. `tested` is as `Host` takes it."""
    match context.spec.role:
        case Role.CPU if tested is not None:
            return CpuNode(context, storage, tested)
        case Role.CPU:
            return JournalledCpu(context, storage)
        case Role.TRAIN:
            routes = {route.name: route.blocks for route in site.signalling.routes}
            return TrainNode(context, site.world, routes)
        case Role.VIOM:
            return ViomNode(context)
        case Role.VPB:
            return VpbNode(context, read_vital_data(site.vital_data).settings)
        case Role.CCNV:
            world = site.world.of_train(context.spec.train)
            return CcnvNode(context, read_vital_data(site.vital_data), world, site.fleet)
        case _ if Role.TRAIN in context.options.outside:
            return WithOwnLine(context, storage, site.world, partial(_ground_node, context, site))
        case _:
            return _ground_node(context, site, storage)


def _ground_node(context: NodeContext, site: Site, memory: Memory) -> TracksideNode:
    data = read_vital_data(site.vital_data)
    if context.spec.role is Role.CBI:
        return CbiNode(context, memory, data, site.signalling, site.world, site.fleet)
    if context.spec.role is Role.ZC:
        return ZcNode(context, memory, data, site.fleet, site.world.foulings)
    return LcNode(context, memory, data, site.fleet)
