"""Switches each train's nodes on as it enters the line, and off as it leaves."""

from collections.abc import Callable, Collection

from atp_bench.actions.action import Order
from cpu_emul.runner.host import Power
from cpu_emul.train.sample import TrainSample
from net.topology import nodes_of


class PowerSupply:
    def __init__(
        self, trains: int, outside: Collection[str], give: Callable[[Order], None]
    ) -> None:
        self._train_of = {
            name: node.train
            for name, node in nodes_of(trains).items()
            if node.end is not None and name not in outside
        }
        self._give = give
        self._powered = {1}

    def is_off(self, node: str) -> bool:
        return node in self._train_of and self._train_of[node] not in self._powered

    def follow(self, train: TrainSample) -> None:
        if train.has_left == (train.number in self._powered):
            self._powered ^= {train.number}
            for node, number in self._train_of.items():
                if number == train.number:
                    self._give(Order(node, Power(on=not train.has_left)))

    def after_restart(self, node: str) -> None:
        """A new process has power only if it is on board the first train."""
        if node in self._train_of and self.is_off(node) == (self._train_of[node] == 1):
            self._give(Order(node, Power(on=not self.is_off(node))))
