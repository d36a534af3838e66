"""The interrupt task's share of odometry: it notes the VPB's registers for the deferred task."""

from dataclasses import dataclass

from atp_runtime.data.settings.atp_setting import AtpSetting
from atp_runtime.odometry.sensor_test import SensorTest
from net.messages.board import (
    COG_COUNTERS_LAYOUT,
    LockedOdometer,
    RadarReading,
    Registers,
    RegisterValues,
    TopLoc,
)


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
    _cog_counters: list[int]
    _cog_codes: list[int]
    _top_loc: TopLoc | None

    def __init__(self, settings: AtpSetting, first: Registers) -> None:
        self.cog_counter = first.cog_counter
        self.cog_code = first.cog_code
        self.top_loc_counter = self.locked_top_loc_counter = 0
        self.locked_beacon_msg_ready = False
        self.sensor_test = SensorTest()
        self._radar_applied = settings.odometry.radar_applied
        self._cog_counters = []
        self._cog_codes = []
        self._top_loc = None

    def on_interrupt(self, registers: RegisterValues, telegram: bytes | None) -> None:
        """Rule: OdometerImm. Each interrupt notes the cog counter and code, judges the sensors,
        and on a top-loc counts it and keeps the beacon's telegram.
        """
        _, cog_counter, cog_code, sensors, drive, top_loc, top_loc_cog_counter = registers
        if top_loc:
            self.top_loc_counter += 1
            self._top_loc = TopLoc(len(self._cog_counters), top_loc_cog_counter, telegram or b"")
        self._cog_counters.append(cog_counter)
        self._cog_codes.append(cog_code)
        self.sensor_test.on_interrupt(sensors, drive)

    def lock(self, radar: RadarReading | None) -> LockedOdometer:
        """Rule: LockedOdometer. After a cycle's last interrupt, what its interrupts noted is frozen
        for the deferred task.
        """
        locked = LockedOdometer(
            self.cog_counter,
            COG_COUNTERS_LAYOUT.pack(*self._cog_counters),
            bytes(self._cog_codes),
            self.sensor_test.conclude(),
            self._top_loc,
            self.top_loc_counter,
            radar if self._radar_applied else None,
        )
        self.cog_counter = self._cog_counters[-1]
        self.cog_code = self._cog_codes[-1]
        self.locked_top_loc_counter = self.top_loc_counter
        self.locked_beacon_msg_ready = self._top_loc is not None
        self._cog_counters.clear()
        self._cog_codes.clear()
        self._top_loc = None
        return locked
