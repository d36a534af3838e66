"""Gives both CPUs the same frames to compute on, though frames reach them at different moments."""

from collections import Counter, deque
from typing import Final

from net.check_words import WORD_BYTES, plain_word
from net.frames import Receiver, Rejection
from net.vocabulary import Cpu

MAX_FRAMES_PER_CYCLE: Final = 128


class InputAgreement:
    """Each CPU lists the frames that it holds, and both take those on both lists.

    A frame that only one holds may still be on its way to the other, so it is listed once more.
    """

    def __init__(self, cpu: Cpu, receiver: Receiver) -> None:
        self._cpu = cpu
        self._receiver = receiver
        self._arrived: deque[bytes] = deque(maxlen=MAX_FRAMES_PER_CYCLE)
        self._carried: list[bytes] = []
        self._listed: list[bytes] = []
        self._words: list[bytes] = []

    def add(self, frame: bytes) -> None:
        if len(self._arrived) == MAX_FRAMES_PER_CYCLE:
            self._receiver.reject(Rejection.OVERFLOW)
        self._arrived.append(frame)

    def offer(self) -> bytes:
        """Closes this cycle's list, and gives it as the twin needs it."""
        self._listed = [*self._carried, *self._arrived]
        self._arrived.clear()
        # Reversed, because the CRC of any frame that ends in its own CRC is one constant.
        self._words = [plain_word(frame[::-1]) for frame in self._listed]
        return b"".join(self._words)

    def agree(self, twin_offer: bytes) -> list[bytes]:
        """The frames on both lists, in CPU1's order."""
        if twin_offer == b"".join(self._words):
            self._carried = []
            return self._listed
        twin_words = [
            twin_offer[start : start + WORD_BYTES]
            for start in range(0, len(twin_offer), WORD_BYTES)
        ]
        frame_of = dict(zip(self._words, self._listed, strict=True))
        shared = Counter(self._words) & Counter(twin_words)
        self._carry_over(shared.copy())
        agreed = []
        for word in self._words if self._cpu is Cpu.CPU_1 else twin_words:
            if shared[word] > 0:
                shared[word] -= 1
                agreed.append(frame_of[word])
        return agreed

    def _carry_over(self, shared: Counter[bytes]) -> None:
        listed_twice, self._carried = len(self._carried), []
        for index, (word, frame) in enumerate(zip(self._words, self._listed, strict=True)):
            if shared[word] > 0:
                shared[word] -= 1
            elif index < listed_twice:
                self._receiver.reject(Rejection.UNSHARED)
            else:
                self._carried.append(frame)
