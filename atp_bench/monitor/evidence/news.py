"""By when the train could have known of a hazard, and so by when it had to act.

What counts is the knowledge of the core in command, since only its orders reach the wires. News
that has reached the other core counts too, while nothing keeps the two apart.
"""

from array import array
from bisect import bisect_left
from collections import deque
from collections.abc import Mapping, MutableSequence
from typing import Final

from atp_bench.monitor.evidence.core import Answered, Channel, Core
from atp_bench.monitor.evidence.since import NOT_YET_MS
from cpu_emul.layout import Bounds
from net.records import Record
from net.vocabulary import CYCLE_MS, End

_CROSSING_MS: Final = 500
"""For news to pass from one core to the other."""
_BEHIND_MS: Final = 1000
"""A core goes by the answers to its twin only when its own are this much older."""
_INPUTS_LIFE_MS: Final = 800
_BLOCK_MODE_MS: Final = 5000
"""Block mode keeps its variants for minutes. The judge allows it no longer than CBTC."""
_HINDERED_MS: Final = 5000
"""For news to get past a fault that leaves a way open, and for a way to recover from any fault."""
_KEPT_CYCLES: Final = 6000


class _Crossing(Record):
    heard_ms: int
    to: End
    channel: Channel
    news: Answered


class News:
    def __init__(self, bounds: Bounds, reaction_ms: int) -> None:
        self.cores = {end: Core(end) for end in End}
        self.commander = self.cores[End.END_1]
        self.authority_life_ms = round(bounds.authority_life_s * 1000)
        self.lives_ms = {
            Channel.SIGNALLING: self.authority_life_ms,
            Channel.RBC: self.authority_life_ms,
            Channel.TSRS: round(bounds.tsr_life_s * 1000),
        }
        notice_ms = round(bounds.notice_s * 1000)
        self.notices_ms = {
            Channel.SIGNALLING: notice_ms,
            Channel.RBC: notice_ms,
            Channel.BLOCK_MODE: notice_ms,
            Channel.TSRS: round(bounds.tsr_notice_s * 1000),
        }
        self._reaction_ms = reaction_ms
        self._followed: dict[str, int | None] = {}
        self._crossings: deque[_Crossing] = deque()
        self._learnt: dict[Channel, tuple[MutableSequence[int], MutableSequence[int]]] = {
            channel: (array("q"), array("q"))
            for channel in (*self.lives_ms, Channel.BLOCK_MODE, Channel.WIRES)
        }
        """Ever later true times, and for each, when the train came to know all that was so then.

        They take 20 min to fill. As lists, they would grow fast enough to fail a soak for a leak.
        """

    def see_viom(self, node: str, followed_core: int | None) -> None:
        self._followed[node] = followed_core
        followed, other = self._followed.values(), self.commander.end.other
        if other in followed and self.commander.end not in followed:
            self.commander = self.cores[other]

    def see_answer(self, time_ms: int, core: Core, channel: Channel, news: Answered) -> None:
        """It has reached the core that asked."""
        core.answered[channel] = max(core.answered[channel], news)
        self._crossings.append(_Crossing(time_ms, core.end.other, channel, news))

    def step(
        self,
        now_ms: int,
        apart_ms: int,
        cut_off_ms: Mapping[Channel, int],
        hindered_ms: Mapping[Channel, int],
    ) -> None:
        """Takes when a fault last lay between the cores, on every way, and on the direct way."""
        while self._crossings and now_ms - self._crossings[0].heard_ms > _CROSSING_MS:
            crossing = self._crossings.popleft()
            answered, channel, news = (
                self.cores[crossing.to].answered,
                crossing.channel,
                crossing.news,
            )
            if max(apart_ms, answered[channel].asked_ms) + _BEHIND_MS < news.asked_ms:
                answered[channel] = news
        then_ms = now_ms - CYCLE_MS
        for channel, (trues_ms, learnt_ms) in self._learnt.items():
            true_ms = self._known_ms(then_ms, channel)
            # Equipment that is slow or silent of its own accord gains no time by it.
            if channel in self.notices_ms:
                noticed_ms = then_ms - self.notices_ms[channel]
                recovered_ms = min(noticed_ms, then_ms - _HINDERED_MS)
                if hindered_ms[channel] < recovered_ms:
                    true_ms = max(true_ms, noticed_ms)
                elif cut_off_ms.get(channel, NOT_YET_MS) < recovered_ms:
                    true_ms = max(true_ms, recovered_ms)
            since_ms = then_ms
            while trues_ms and trues_ms[-1] >= true_ms:
                trues_ms.pop()
                since_ms = learnt_ms.pop()
            trues_ms.append(true_ms)
            learnt_ms.append(since_ms)
            if len(trues_ms) > 2 * _KEPT_CYCLES:
                del trues_ms[:_KEPT_CYCLES]
                del learnt_ms[:_KEPT_CYCLES]

    def known_ms(self, channel: Channel, arose_ms: int) -> int:
        """When the train could first have known of a hazard that arose at that time."""
        trues_ms, learnt_ms = self._learnt[channel]
        index = bisect_left(trues_ms, arose_ms)
        return max(learnt_ms[index], arose_ms) if index < len(learnt_ms) else NOT_YET_MS

    def deadline_ms(self, channel: Channel, arose_ms: int) -> int:
        return self.known_ms(channel, arose_ms) + self._reaction_ms

    def _known_ms(self, now_ms: int, channel: Channel) -> int:
        core = self.commander
        if channel is Channel.WIRES:
            return max(min(core.inputs_ms.values()), now_ms - _INPUTS_LIFE_MS)
        latest = core.answered[channel]
        asked_ms, true_ms = latest.asked_ms, latest.true_ms
        if channel is Channel.BLOCK_MODE:
            return max(true_ms, now_ms - _BLOCK_MODE_MS)
        life_ms = self.lives_ms[channel]
        if now_ms - core.heard_ms[channel] >= life_ms:
            return now_ms
        # It lives on answers to its twin that the judge cannot be sure it has used.
        return true_ms if now_ms - asked_ms < life_ms else max(true_ms, now_ms - 2 * life_ms)
