"""Carries out actions, and keeps track of the faults that are in force."""

from collections.abc import Callable
from dataclasses import dataclass

from atp_bench.actions.action import Action, Effect, Nature, Order, Process
from net.records import Record

_FAULTS = (Nature.FAULT, Nature.FAULT_OUTSIDE_ASSUMPTIONS)
_UNDONE_BY = {Process.KILL: Process.RESTART, Process.PAUSE: Process.RESUME}


class Connection(Record):
    """Noticed, and never ordered: a node's container has left a network, or joined it again."""

    network: str
    made: bool


@dataclass(slots=True, eq=False)
class _Standing:
    action: Action
    ends_ms: int | None
    healable: bool = True

    @property
    def is_fault(self) -> bool:
        return self.action.nature in _FAULTS

    def dies_with(self, node: str) -> bool:
        """Whether the fault lies in this node's process, and not in its equipment or its links."""
        orders, undo = self.action.effect.orders, self.action.effect.undo
        in_process = not undo or any(isinstance(order.command, Process) for order in undo)
        return self.is_fault and in_process and any(order.node == node for order in orders)


class Injector:
    def __init__(self, give: Callable[[Order], None]) -> None:
        self._give = give
        self._standing: list[_Standing] = []
        self._awaiting: list[Order] = []

    @property
    def faults(self) -> list[str]:
        return [action.text for action in self.faults_in_force]

    @property
    def down(self) -> frozenset[str]:
        """The nodes that are dead or paused."""
        return frozenset(
            order.node
            for standing in self._standing
            for order in standing.action.effect.orders
            if isinstance(order.command, Process)
        )

    @property
    def orders(self) -> list[Order]:
        """Those that are in force."""
        return [order for standing in self._standing for order in standing.action.effect.orders]

    @property
    def faults_in_force(self) -> list[Action]:
        return [standing.action for standing in self._standing if standing.is_fault]

    def is_disconnected(self, node: str, network: str) -> bool:
        return _disconnection(node, network) in self.faults

    def is_under(self, node: str, process: Process) -> bool:
        return any(Order(node, process) in each.action.effect.orders for each in self._standing)

    def perform(self, time_ms: int, action: Action) -> None:
        if action.effect.awaits_node:
            self._awaiting += action.effect.orders
            self._give_awaiting()
            return
        if action.nature is Nature.HEALING and not action.effect.orders:
            self._end([each for each in self._standing if each.is_fault and each.healable])
        for order in action.effect.orders:
            self._order(order)
        ends_ms = None if action.duration_ms is None else time_ms + action.duration_ms
        if action.nature in _FAULTS or ends_ms is not None:
            self._standing.append(_Standing(action, ends_ms))

    def expire(self, time_ms: int) -> list[Action]:
        """Undoes the actions whose time is up, and gives them."""
        over = [
            each for each in self._standing if each.ends_ms is not None and each.ends_ms <= time_ms
        ]
        self._end(over)
        return [standing.action for standing in over]

    def notice(self, order: Order) -> Action | None:
        """Takes note of what was done from outside, and gives it unless it only ends a fault."""
        node, done = order
        if isinstance(done, Connection):
            return self._notice_connection(node, done)
        if not isinstance(done, Process):
            raise TypeError("only processes and connections are disturbed from outside")
        if done is Process.RESTART:
            self._after_restart(node)
            return Action(f"restart {node}", Nature.HEALING, Effect((order,)), None)
        if done is Process.RESUME:
            pause = Order(node, Process.PAUSE)
            self._standing = [
                each for each in self._standing if pause not in each.action.effect.orders
            ]
            self._give_awaiting()
            return None
        effect = Effect((order,), (Order(node, _UNDONE_BY[done]),))
        action = Action(f"{done.name.lower()} {node}", Nature.FAULT, effect, None)
        self._standing.append(_Standing(action, None))
        return action

    def _notice_connection(self, node: str, connection: Connection) -> Action | None:
        text = _disconnection(node, connection.network)
        self._standing = [each for each in self._standing if each.action.text != text]
        if connection.made:
            return None
        action = Action(text, Nature.FAULT, Effect(()), None)
        self._standing.append(_Standing(action, None, healable=False))
        return action

    def _end(self, ending: list[_Standing]) -> None:
        begun = self._standing
        self._standing = [standing for standing in begun if standing not in ending]
        for standing in ending:
            later = begun[begun.index(standing) :]
            for order in standing.action.effect.undo:
                for each in self._undoing(order, standing.action.effect, later):
                    self._order(each)

    def _undoing(self, undo: Order, effect: Effect, later: list[_Standing]) -> list[Order]:
        """Of actions that overlap on one thing, the latest that still stands has its way."""
        if isinstance(undo.command, Process):
            causes = [cause for cause, cure in _UNDONE_BY.items() if cure is undo.command]
            return [] if any(self.is_under(undo.node, cause) for cause in causes) else [undo]
        rivals = [each for each in self._standing if each.action.effect.undone_by(undo)]
        if effect.adds_up or not rivals:
            return [undo]
        if rivals[-1] in later:
            return []
        return [
            order
            for order in rivals[-1].action.effect.undone_by(undo)
            if order not in effect.orders
        ]

    def _order(self, order: Order) -> None:
        self._give(order)
        if order.command is Process.RESTART:
            self._after_restart(order.node)
        elif order.command is Process.RESUME:
            self._give_awaiting()

    def _after_restart(self, node: str) -> None:
        self._standing = [each for each in self._standing if not each.dies_with(node)]
        # A stuck sensor or a cut link outlasts the process that emulated it.
        for standing in self._standing:
            for lasting in standing.action.effect.orders:
                if standing.is_fault and lasting.node == node:
                    self._give(lasting)
        self._give_awaiting()

    def _give_awaiting(self) -> None:
        orders, down = self._awaiting, self.down
        self._awaiting = [order for order in orders if order.node in down]
        for order in orders:
            if order.node not in down:
                self._give(order)


def _disconnection(node: str, network: str) -> str:
    return f"disconnect {node} from {network}"
