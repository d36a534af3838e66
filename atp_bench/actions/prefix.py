"""The prefix `t2.`: an action is read as the first train's, and then moved to the named one."""

import re
from typing import Final

from atp_bench.actions.action import Effect, Order
from cpu_emul.runner.threats import Disturb
from cpu_emul.train.commands import COMMANDS
from net.records import replace
from net.topology import NODES, node_for, prefixed, train_name

_PREFIX: Final = re.compile(r"^t(\d{1,9})\. ?|(?<![\w.])t(\d{1,9})\.(?=end\d|train\b)", re.I)
"""Before the whole action, or before a node or an end."""
_PLAIN_END: Final = re.compile(r"(?<![\w.])end\d\.", re.I)
"""A node on board that has no prefix of its own."""


def named_train(words: str, trains: int) -> tuple[int, str]:
    """The train's number, and the action without prefixes. Raises ValueError."""
    prefixes = list(_PREFIX.finditer(words))
    named = {int(found[1] or found[2]) for found in prefixes}
    if not prefixes or (prefixes[0][2] and _PLAIN_END.search(words)):
        named.add(1)
    if len(named) > 1:
        raise ValueError("an action concerns one train, and no link joins two")
    (train,) = named
    if not 1 <= train <= trains:
        has = "only t1" if trains == 1 else f"t1 to {train_name(trains)}"
        raise ValueError(f"there is no train {train_name(train)}; the run has {has}")
    return train, _PREFIX.sub("", words)


def moved_to(train: int, effect: Effect) -> Effect:
    """Raises ValueError for what concerns the whole line."""
    if train == 1:
        return effect
    orders, undo = (tuple(_moved(train, order) for order in each) for each in effect[:2])
    if not orders or not set(orders).isdisjoint(effect.orders):
        raise ValueError(f"this action concerns the whole line, and not {train_name(train)} alone")
    return effect._replace(orders=orders, undo=undo)


def _moved(train: int, order: Order) -> Order:
    node, command = order
    if isinstance(command, COMMANDS):
        return Order(prefixed(train, node), command)
    if isinstance(command, Disturb) and command.disturbance.receiver in NODES:
        receiver = node_for(train, command.disturbance.receiver)
        command = Disturb(replace(command.disturbance, receiver=receiver), command.on)
    return Order(node_for(train, node) if node in NODES else node, command)
