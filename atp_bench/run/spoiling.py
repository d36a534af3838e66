"""Which failures of a real-time run a stall of the host can explain."""

from collections.abc import Iterable
from typing import Final

from atp_bench.run.summary import Stall
from net.vocabulary import CYCLE_MS

_CYCLE_S: Final = CYCLE_MS / 1000


def stall_that_explains(
    stalls: Iterable[Stall], failed_s: float, timed_from_s: float | None = None
) -> Stall | None:
    """The first that came before the failure and had an effect, or held up what was being timed.

    A stall that begins within a cycle holds up that cycle's samples. After it, the nodes and the
    bench may need as long again to catch up.
    """
    for stall in stalls:
        held_up = timed_from_s is not None and timed_from_s <= stall.end_s + stall.length_s
        if round(stall.time_s - failed_s, 3) < _CYCLE_S and (stall.effect or held_up):
            return stall
    return None
