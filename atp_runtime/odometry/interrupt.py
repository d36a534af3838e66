"""The interrupt task's share of odometry: it notes the VPB's registers for the deferred task."""

from dataclasses import dataclass

from atp_runtime.data.settings.atp_setting import AtpSetting
from atp_runtime.odometry.sensor_test import SensorTest
from net.messages.board import (
    COG_COUNTERS_LAYOUT,
    LockedOdometer,
    RadarReading,
    Registers,
    TopLoc,
)
from net.register_series import Interrupts


@dataclass(slots=True, init=False)
class OdometerInterrupt:
    """The public fields are as of a cycle's last interrupt."""

    cog_counter: int
    cog_code: int
    top_loc_counter: int
    locked_top_loc_counter: int
    locked_beacon_msg_ready: bool
    sensor_test: SensorTest

    _radar_applied: bool
    _cog_counters: tuple[int, ...]
    _cog_codes: bytes
    _top_loc: TopLoc | None

    def __init__(self, settings: AtpSetting, first: Registers) -> None:
        self.cog_counter = first.cog_counter
        self.cog_code = first.cog_code
        self.top_loc_counter = self.locked_top_loc_counter = 0
        self.locked_beacon_msg_ready = False
        self.sensor_test = SensorTest()
        self._radar_applied = settings.odometry.radar_applied
        self._cog_counters = ()
        self._cog_codes = b""
        self._top_loc = None

    def on_interrupts(self, interrupts: Interrupts) -> None:
        """Rule: OdometerImm. Each interrupt notes the cog counter and code, judges the sensors,
        and on a top-loc counts it and keeps the beacon's telegram.
        """
        registers = interrupts.registers
        for place, cog_counter in registers.top_locs():
            self.top_loc_counter += 1
            immediate_nb = len(self._cog_counters) + place
            self._top_loc = TopLoc(immediate_nb, cog_counter, interrupts.telegram_at(place))
        self._cog_counters += registers.cog_counters()
        self._cog_codes += registers.cog_codes()
        self.sensor_test.on_interrupts(registers.sensors(), registers.drives())

    def lock(self, radar: RadarReading | None) -> LockedOdometer:
        """Rule: LockedOdometer. After a cycle's last interrupt, what its interrupts noted is frozen
        for the deferred task.
        """
        locked = LockedOdometer(
            self.cog_counter,
            COG_COUNTERS_LAYOUT.pack(*self._cog_counters),
            self._cog_codes,
            self.sensor_test.conclude(),
            self._top_loc,
            self.top_loc_counter,
            radar if self._radar_applied else None,
        )
        self.cog_counter = self._cog_counters[-1]
        self.cog_code = self._cog_codes[-1]
        self.locked_top_loc_counter = self.top_loc_counter
        self.locked_beacon_msg_ready = self._top_loc is not None
        self._cog_counters, self._cog_codes = (), b""
        self._top_loc = None
        return locked
