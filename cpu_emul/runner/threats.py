"""The message threats of EN 50159, applied to a node's frames as they leave it."""

import heapq
from collections import deque
from dataclasses import dataclass
from enum import StrEnum
from itertools import count
from random import Random
from typing import Any, Final

from cpu_emul.node import NEVER_MS, Outgoing
from net.addresses import Equipment, address
from net.frames import FrameError, decode, encode, header_bytes
from net.records import Record, replace, values_of

_REMEMBERED_FRAMES: Final = 512
_OVERTAKERS: Final = 2
"""One would not do: the next answer from the ground may be to the other core."""
_STRANGER: Final = address(Equipment.CC, 0)


class Threat(StrEnum):
    DROP = "drop"
    CORRUPT = "corrupt"
    """One bit is inverted."""
    REPEAT = "repeat"
    """The frame comes twice."""
    REORDER = "reorder"
    """The frame is held until later ones of its kind have passed."""
    INSERT = "insert"
    """An old frame of this link comes beside it."""
    MASQUERADE = "masquerade"
    """A copy comes beside it, under good check words, from equipment that may not send it."""
    MISADDRESS = "misaddress"
    """A copy comes beside it, under good check words, that is meant for other equipment."""
    DELAY = "delay"


class Disturbance(Record):
    receiver: str
    threat: Threat
    share: float = 1.0
    delay_ms: int = 0


class Disturb(Record):
    """The command that starts or ends a disturbance. Any node takes it."""

    disturbance: Disturbance
    on: bool


@dataclass(slots=True)
class _Waiting:
    due_ms: int
    frame: bytes
    overtaken: int = 0


class Threats:
    def __init__(self, seed: str) -> None:
        self._random = Random(seed)
        self._in_force: list[Disturbance] = []
        self._held: list[tuple[int, int, Outgoing]] = []
        self._order = count()
        self._past: dict[str, deque[bytes]] = {}
        self._waiting: dict[tuple[Disturbance, bytes], _Waiting] = {}
        """For each header, the frame that waits to be overtaken."""

    @property
    def wake_ms(self) -> int:
        return self._held[0][0] if self._held else NEVER_MS

    def obey(self, command: Disturb) -> None:
        if command.on:
            self._in_force.append(command.disturbance)
        elif command.disturbance in self._in_force:
            self._in_force.remove(command.disturbance)
            for key in [key for key in self._waiting if key[0] == command.disturbance]:
                waiting = self._waiting.pop(key)
                self._hold(command.disturbance.receiver, waiting.due_ms, waiting.frame)

    def apply(self, now_ms: int, sent: list[Outgoing]) -> list[Outgoing]:
        """What leaves now: of `sent`, and of what was held back before."""
        if not self._in_force and not self._held:
            return sent
        for outgoing in sent:
            copies = [(now_ms, outgoing.frame)]
            for disturbance in self._in_force:
                if disturbance.receiver == outgoing.receiver:
                    copies = [
                        each for copy in copies for each in self._disturbed(disturbance, *copy)
                    ]
            for due_ms, copy in copies:
                self._hold(outgoing.receiver, due_ms, copy)
        leaving = []
        while self._held and self._held[0][0] <= now_ms:
            leaving.append(heapq.heappop(self._held)[2])
        return leaving

    def _hold(self, receiver: str, due_ms: int, frame: bytes) -> None:
        heapq.heappush(self._held, (due_ms, next(self._order), Outgoing(receiver, frame)))

    def _disturbed(self, how: Disturbance, due_ms: int, frame: bytes) -> list[tuple[int, bytes]]:
        if how.threat is Threat.INSERT:
            self._past.setdefault(how.receiver, deque(maxlen=_REMEMBERED_FRAMES)).append(frame)
        if (how, header_bytes(frame)) in self._waiting:
            return [(due_ms, each) for each in self._overtake(how, frame)]
        if self._random.random() >= how.share:
            return [(due_ms, frame)]
        match how.threat:
            case Threat.DROP:
                return []
            case Threat.CORRUPT:
                return [(due_ms, self._with_a_bit_inverted(frame))]
            case Threat.REPEAT:
                return [(due_ms, frame), (due_ms, frame)]
            case Threat.REORDER:
                self._waiting[how, header_bytes(frame)] = _Waiting(due_ms, frame)
                return []
            case Threat.INSERT:
                return [(due_ms, frame), (due_ms, self._random.choice(self._past[how.receiver]))]
            case Threat.MASQUERADE:
                return [(due_ms, _readdressed(frame, source=_STRANGER)), (due_ms, frame)]
            case Threat.MISADDRESS:
                return [(due_ms, _readdressed(frame, destination=_STRANGER)), (due_ms, frame)]
            case Threat.DELAY:
                return [(due_ms + how.delay_ms, frame)]

    def _overtake(self, how: Disturbance, frame: bytes) -> list[bytes]:
        key = how, header_bytes(frame)
        self._waiting[key].overtaken += 1
        if self._waiting[key].overtaken < _OVERTAKERS:
            return [frame]
        return [frame, self._waiting.pop(key).frame]

    def _with_a_bit_inverted(self, frame: bytes) -> bytes:
        damaged = bytearray(frame)
        damaged[self._random.randrange(len(frame))] ^= 1 << self._random.randrange(8)
        return bytes(damaged)


def _readdressed(frame: bytes, **addresses: Any) -> bytes:
    try:
        envelope = decode(frame)
    except FrameError:
        return frame
    return encode(*values_of(replace(envelope, **addresses)))
