"""Tells when an expectation was decided by a brake that has been on since power-up."""

import re
from collections.abc import Mapping
from typing import Final, NamedTuple

from atp_bench.recording.signals import Signal
from atp_bench.scenario.conditions import Finder
from net.topology import prefixed, unprefixed


class _Brake(NamedTuple):
    signal: str
    """The train's own."""
    applying: str
    """Fits the last word of each signal that is true while the brake is on."""
    releasing: str
    """And of each that is false."""


_BRAKES: Final = (
    _Brake(
        "train.emergency_brake",
        applying="emergency_(brake|causes)|train_emergency_brake_requested|eb_.*",
        releasing="ebrd(_[ab])?|inhibit_emergency_brake|(wires|ports)(_[12])?",
    ),
    _Brake(
        "train.parking_brake",
        applying="parking_(brake|causes)|pb_.*",
        releasing="zvrd(_[ab])?|inhibit_parking_brake",
    ),
)


class _Witness(NamedTuple):
    """A signal of the condition that shows a brake."""

    signal: Signal
    truth_while_on: bool
    brake_name: str
    brake: Signal


class PowerUp:
    """Follows the brakes that a condition's signals show, until each is first released."""

    def __init__(self, signals: Mapping[str, Signal], find: Finder) -> None:
        self._unreleased = [
            _Witness(signal, truth, own, find(own))
            for brake in reversed(_BRAKES)  # The parking brake is the last to be released.
            for pattern, truth in ((brake.applying, True), (brake.releasing, False))
            for name, signal in signals.items()
            if re.fullmatch(rf".*\.({pattern})", name, re.IGNORECASE)
            for own in [prefixed(unprefixed(name.lower())[0], brake.signal)]
        ]

    def step(self) -> None:
        self._unreleased = [each for each in self._unreleased if each.brake.read() is not False]

    def remark(self) -> str:
        """Sentences to append to an outcome; empty unless a signal shows such a brake."""
        for witness in self._unreleased:
            if bool(witness.signal.read()) is witness.truth_while_on:
                return (
                    ". This is the brake of power-up, which is not counted as an application. "
                    f'To leave it out, add an event with when = "not {witness.brake_name}" and '
                    'name = "released", and give this expectation after = "released"'
                )
        return ""
