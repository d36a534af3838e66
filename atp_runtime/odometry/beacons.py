"""The beacon interface: checks each telegram, and looks its beacon up in the map."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Final

from atp_runtime.data.track_objects import Beacon
from atp_runtime.odometry.result import BeaconMessage
from atp_runtime.odometry.top_loc import Passage
from net.beacon_telegram import ATC_KEY_MODULUS, NO_ATC_KEY, BeaconTelegram, read_telegram
from net.records import Record

ATC_KEY_VALIDITY_CYCLES: Final = 5
"""A key can reach the VPB some cycles late, and a top-loc can wait a cycle for its twin."""


class BeaconFix(Record):
    """A sound message from a beacon of the map, and the wheel's place when it was passed."""

    beacon: Beacon
    message: BeaconMessage
    cog_positions: tuple[int, int]
    """Just before and just after the top-loc."""


@dataclass(slots=True)
class BeaconReader:
    _beacons: Mapping[int, Beacon]
    atc_key: int = NO_ATC_KEY
    beacon_count: int = 0
    beacon_checksum_failure: bool = False
    beacon_message_receive: bool = False
    beacon_message_id: int | None = None
    beacon_message_variants: int = 0
    beacon_message_default_message: bool = False
    beacon_message_block_mode_variant_available: bool = False
    cog_position_before_top_loc: int = 0
    cog_position_after_top_loc: int = 0
    new_beacon_obtained: bool = False
    beacon_last_obtained: int | None = None
    beacon_before_last_obtained: int | None = None

    _recent_keys: deque[int] = field(default_factory=lambda: deque(maxlen=ATC_KEY_VALIDITY_CYCLES))

    def step(
        self, passage: Passage | None, top_loc_counter: int, atp_time: int
    ) -> BeaconFix | None:
        """Rules: BeaconCount, BeaconMessageReceive. Every top-loc since power-up is counted, and
        the last of a cycle is received if its telegram is sound.
        """
        self.beacon_count = top_loc_counter
        telegram = self._check(passage)
        self.beacon_message_receive = telegram is not None
        fix = None if passage is None or telegram is None else self._obtain(passage, telegram)
        self.new_beacon_obtained = fix is not None
        self._issue_key(atp_time)
        return fix

    def _check(self, passage: Passage | None) -> BeaconTelegram | None:
        """Rule: BeaconChecksumFailure. A telegram is refused unless both check words are right and
        it carries a recent ATCkey.
        """
        telegram = None if passage is None else read_telegram(passage.telegram)
        sound = telegram is not None and telegram.atc_key in self._recent_keys
        self.beacon_checksum_failure = passage is not None and not sound
        return telegram if sound else None

    def _obtain(self, passage: Passage, telegram: BeaconTelegram) -> BeaconFix | None:
        """Rule: CogPositionAtTopLoc. The teeth counter just before and just after a received
        beacon's top-loc is kept until the next.
        """
        self.cog_position_before_top_loc = passage.cog_position_before
        self.cog_position_after_top_loc = passage.cog_position_after
        message = self._parse(telegram)
        beacon = self._beacons.get(message.id)
        if beacon is None:
            return None
        self.beacon_before_last_obtained = self.beacon_last_obtained
        self.beacon_last_obtained = beacon.id
        return BeaconFix(beacon, message, (passage.cog_position_before, passage.cog_position_after))

    def _parse(self, telegram: BeaconTelegram) -> BeaconMessage:
        """Rule: BeaconMessage. The id, variants and flags of a received telegram are kept until the
        next.
        """
        self.beacon_message_id = telegram.beacon_id
        self.beacon_message_variants = telegram.variants
        self.beacon_message_default_message = telegram.default_message
        self.beacon_message_block_mode_variant_available = telegram.variants_available
        return BeaconMessage(
            telegram.beacon_id,
            telegram.variants,
            telegram.default_message,
            telegram.variants_available,
        )

    def _issue_key(self, atp_time: int) -> None:
        """Rule: ATCkey. Each cycle gives the beacon reader a new key, which dates its telegrams."""
        self.atc_key = 1 + atp_time % (ATC_KEY_MODULUS - 1)
        self._recent_keys.append(self.atc_key)
