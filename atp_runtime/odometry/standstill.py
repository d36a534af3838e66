"""Whether the wheel provably stands still, from the sensor test and the count."""

from dataclasses import dataclass

from atp_runtime.odometry.merge import IdenticalOdometer
from net.messages.board import SensorFindings


@dataclass(slots=True)
class Standstill:
    _contradiction_duration_cycles: int
    sensor_test_flag: bool = False
    sensor_test_performed: bool = False
    sensor_sequence_detected_1: bool = False
    sensor_sequence_detected_2: bool = False
    sensor_sequence_detected_3: bool = False
    unconsistent_sensor_test: bool = False
    wheel_stopped: bool = False
    wheel_filtered_stopped: bool = False
    last_stop_cog_position: int = 0
    sensor_test_contradiction: bool = False
    no_communication_with_odometer: bool = False

    _conducting: int = 0
    _teeth_counter: int = 0
    _count_was_still: bool = False
    _contradiction_cycles: int = 0

    def step(self, odometer: IdenticalOdometer, teeth_counter: int) -> None:
        counted = any(odometer.counts)
        was_stopped, was_conducting = self.wheel_stopped, self._conducting
        self._request_test(odometer.sensors, counted)
        self._read_test(odometer.sensors)
        self._prove_stop(was_conducting, counted)
        self._filter_stop(was_stopped, teeth_counter)
        self._watch_silence(teeth_counter)

    def _request_test(self, sensors: SensorFindings, counted: bool) -> None:
        """Rule: SensorTestFlag. A test starts after a cycle without a cog, unless the wheel is
        known to be stopped, and goes on until the wheel rolls or the sensors are inconsistent.
        """
        if counted or sensors.rolling or (self.sensor_test_flag and sensors.inconsistent):
            self.sensor_test_flag = False
        elif not self.wheel_filtered_stopped:
            self.sensor_test_flag = True

    def _read_test(self, sensors: SensorFindings) -> None:
        """Rules: SensorTestPerformed, SensorSequenceDetected, UnconsistentSensorTest. A test counts
        if it filled the cycle, a sensor shows the sequence if it conducted throughout, and a wrong
        sensor or three alike in any interrupt is inconsistent, under test or not.
        """
        self.sensor_test_performed = sensors.tested
        self._conducting = sensors.conducting
        self.sensor_sequence_detected_1 = bool(sensors.conducting & 0b001)
        self.sensor_sequence_detected_2 = bool(sensors.conducting & 0b010)
        self.sensor_sequence_detected_3 = bool(sensors.conducting & 0b100)
        self.unconsistent_sensor_test = sensors.inconsistent

    def _prove_stop(self, was_conducting: int, counted: bool) -> None:
        """Rule: WheelStopped. The wheel is stopped when two cycles of a consistent test show the
        same sensors conducting, and no cog was counted.
        """
        self.wheel_stopped = (
            self.sensor_test_performed
            and not self.unconsistent_sensor_test
            and self._conducting == was_conducting
            and not counted
        )

    def _filter_stop(self, was_stopped: bool, teeth_counter: int) -> None:
        """Rule: WheelFilteredStopped. A proven stop holds while the wheel rocks by no more than one
        cog and the sensors stay consistent.
        """
        if self.wheel_filtered_stopped:
            rocked_cogs = abs(teeth_counter - self.last_stop_cog_position)
            self.wheel_filtered_stopped = rocked_cogs <= 1 and not self.unconsistent_sensor_test
        elif self.wheel_stopped and not was_stopped:
            self.wheel_filtered_stopped = True
            self.last_stop_cog_position = teeth_counter

    def _watch_silence(self, teeth_counter: int) -> None:
        """Rule: NoCommunicationWithOdometer. An odometer that for too long neither counts nor
        answers a test is taken to be cut off.
        """
        self.sensor_test_contradiction = self._count_was_still and not (
            self.wheel_filtered_stopped or self.sensor_test_performed
        )
        self._contradiction_cycles = (
            self._contradiction_cycles + 1 if self.sensor_test_contradiction else 0
        )
        self.no_communication_with_odometer = (
            self._contradiction_cycles > self._contradiction_duration_cycles
        )
        self._count_was_still = teeth_counter == self._teeth_counter
        self._teeth_counter = teeth_counter
