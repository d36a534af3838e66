"""What an action comes to, and how a module of actions declares its forms."""

from collections.abc import Callable, Mapping
from enum import Enum, auto
from typing import Any, NamedTuple

from cpu_emul.site import Site
from net.records import Record


class Process(Enum):
    """What the bench does to a node's process itself."""

    KILL = auto()
    RESTART = auto()
    PAUSE = auto()
    RESUME = auto()


class Order(NamedTuple):
    node: str
    command: Process | Record
    """A record is one of the node's COMMANDS."""


class Effect(NamedTuple):
    orders: tuple[Order, ...]
    undo: tuple[Order, ...] = ()
    """One for each order. Given when the action's `for` ends and, if it is a fault, on `heal`."""
    within_assumptions: bool = False
    """These values make a plain fault of a form that is otherwise outside the assumptions."""
    adds_up: bool = False
    """The node counts such orders, so an undo takes back only its own."""
    awaits_node: bool = False
    """It happens once and is over. A node that is down is given it when it is back."""

    def undone_by(self, undo: Order) -> list[Order]:
        pairs = zip(self.orders, self.undo, strict=bool(self.undo))
        return [order for order, its_undo in pairs if its_undo == undo]


def on_node(node: str, command: Process | Record, undo: Process | Record | None = None) -> Effect:
    return Effect((Order(node, command),), () if undo is None else (Order(node, undo),))


Values = Mapping[str, Any]
"""Of an action's slots, by name."""
Maker = Callable[[Site, Values], Effect]


class Nature(Enum):
    OPERATION = auto()
    """A normal act of the driver, the operator or a passenger."""
    FAULT = auto()
    FAULT_OUTSIDE_ASSUMPTIONS = auto()
    """The requirements do not claim to survive it. The monitor reports what it causes."""
    HEALING = auto()
    """Ends every fault in force on the nodes that its orders name; all, if it has none."""


class Form(NamedTuple):
    """One way of writing an action.

    `pattern` is words and `{name:type}` slots, such as `slide {share:ratio}`; the types are listed
    in `grammar`. `effect` raises ValueError for what the project cannot do. An action whose effect
    has an undo may end in `for DURATION`.
    """

    pattern: str
    meaning: str
    nature: Nature
    effect: Maker


class Action(NamedTuple):
    text: str
    nature: Nature
    effect: Effect
    duration_ms: int | None
