"""Odometry's rules, in the order in which their data flows."""

from dataclasses import dataclass

from atp_runtime.arithmetic import ceil_div
from atp_runtime.data.identity import core_end
from atp_runtime.data.vital_data import VitalData
from atp_runtime.inputs.result import Inputs
from atp_runtime.odometry.acceleration import WheelAcceleration
from atp_runtime.odometry.beacon_distance import BeaconDistance
from atp_runtime.odometry.beacons import BeaconFix, BeaconReader
from atp_runtime.odometry.calibration import CalibrationState, WheelCalibration
from atp_runtime.odometry.cogs import CogCodeCheck, CogCount
from atp_runtime.odometry.compensation import Compensation
from atp_runtime.odometry.locked_axle import LockedAxle
from atp_runtime.odometry.merge import IdenticalOdometer, merge_odometers
from atp_runtime.odometry.motion import UM_PER_MM, CogLength, Motion, sign
from atp_runtime.odometry.radar import Radar
from atp_runtime.odometry.result import Kinematics
from atp_runtime.odometry.sensor_test import sensor_test_sequence
from atp_runtime.odometry.slide import SlideModel
from atp_runtime.odometry.slip import SlipModel
from atp_runtime.odometry.standstill import Standstill
from atp_runtime.odometry.top_loc import TopLocPairing
from atp_runtime.odometry.train_motion import TrainMotion
from atp_runtime.odometry.wheel import Wheel
from net.messages.board import LockedOdometer, VpbCommand
from net.messages.dpram import Identity
from net.vocabulary import End


@dataclass(slots=True, init=False)
class OdometryArea:
    count: CogCount
    code_check: CogCodeCheck
    standstill: Standstill
    wheel: Wheel
    acceleration: WheelAcceleration
    compensation: Compensation
    radar: Radar
    axle: LockedAxle
    train: TrainMotion
    top_locs: TopLocPairing
    beacons: BeaconReader
    beacon_distance: BeaconDistance
    calibration: WheelCalibration

    _atp_time: int

    def __init__(self, data: VitalData, identity: Identity) -> None:
        settings, end = data.settings.odometry, core_end(identity)
        self.count = CogCount(settings, data.settings.train.odo_cog_increasing[end - 1])
        self.code_check = CogCodeCheck()
        self.standstill = Standstill(settings.odo_test_contradiction_duration_cycles)
        self.wheel = Wheel(settings)
        self.acceleration = WheelAcceleration()
        self.compensation = Compensation(SlideModel(settings), SlipModel(settings))
        self.radar = Radar(settings, end)
        self.axle = LockedAxle(settings)
        self.train = TrainMotion(settings)
        self.top_locs = TopLocPairing()
        self.beacons = BeaconReader(data.track_map.beacons)
        self.beacon_distance = BeaconDistance()
        self.calibration = WheelCalibration(settings)
        self._atp_time = 0

    def step(
        self,
        odometers: tuple[LockedOdometer, LockedOdometer],
        inputs: Inputs,
        previous_front_end: End,
    ) -> Kinematics:
        """One cycle, on CPU1's and CPU2's odometers."""
        self._atp_time = inputs.atp_time
        cog = self.calibration.cog_length
        merged = merge_odometers(*odometers)
        toward_end_2 = previous_front_end is End.END_2 or inputs.logical.no_undetectable_danger_2
        self._follow_wheel(merged, cog, -1 if toward_end_2 else 1)
        motion = self._follow_train(merged, inputs)

        passage = self.top_locs.step(odometers, merged, self.count)
        top_loc_counter = max(odometers[0].top_loc_counter, odometers[1].top_loc_counter)
        fix = self.beacons.step(passage, top_loc_counter, inputs.atp_time)
        self._measure_from_beacon(fix, cog, motion)

        fit = self.train.valid_train_kinematic and not self.compensation.slip_slide_detected
        measuring = fit and self.wheel.initialized
        direction = sign(self.wheel.wheel_minimum_movement_um) if measuring else 0
        self.calibration.step(fix, direction, self.compensation.coasting)
        return self._kinematics(fix, cog)

    def vpb_command(self) -> VpbCommand:
        """What CPU1 writes to the VPB for the next cycle."""
        testing = self.standstill.sensor_test_flag
        pattern = sensor_test_sequence(self._atp_time) if testing else b""
        return VpbCommand(self.beacons.atc_key, pattern)

    def _follow_wheel(self, merged: IdenticalOdometer, cog: CogLength, presumed_sign: int) -> None:
        count, standstill, wheel = self.count, self.standstill, self.wheel
        count.step(merged.counts)
        self.code_check.step(merged, standstill.wheel_filtered_stopped)
        standstill.step(merged, count.teeth_counter)
        position_ready = self.code_check.odometer_cog_position_ready
        locked = self.axle.crawl_mm_s > 0
        wheel.step(count, standstill, position_ready, cog, presumed_sign, may_be_locked=locked)
        stopped = standstill.wheel_filtered_stopped
        self.acceleration.step(count.cogs_in_cycle, cog, wheel.initialized and not stopped)
        # A wheel that stands under a train that still runs is no reason to trust it again.
        at_rest = stopped and not self.axle.in_doubt
        self.compensation.step(wheel, self.acceleration, at_rest)

    def _follow_train(self, merged: IdenticalOdometer, inputs: Inputs) -> Motion:
        wheel, compensation, radar = self.wheel, self.compensation, self.radar
        modelled = compensation.valid_slip_slide_modelling
        radar.step(merged.radar, compensation.motion if modelled else None)
        self.axle.step(wheel, radar, inputs.request.references)
        self.train.judge(wheel, self.standstill, compensation, radar, self.axle)
        return self.train.measure(wheel, compensation, radar, self.axle, self.count)

    def _measure_from_beacon(self, fix: BeaconFix | None, cog: CogLength, motion: Motion) -> None:
        train, count = self.train, self.count
        if fix is not None:
            self.beacon_distance.restart(
                [cog.motion(count.teeth_counter - position) for position in fix.cog_positions],
                cog.motion(count.cogs_in_cycle),
                motion,
                self.compensation.unseen,
            )
        elif self.beacons.beacon_last_obtained is not None:
            self.beacon_distance.advance(
                train.maximum_train_motion_mm, train.minimum_train_motion_mm
            )

    def _kinematics(self, fix: BeaconFix | None, cog: CogLength) -> Kinematics:
        train = self.train
        return Kinematics(
            odometer_initialized=self.wheel.initialized,
            valid_train_kinematic=train.valid_train_kinematic,
            calibrated=self.calibration.calibration_state is CalibrationState.CALI_COMPLETED,
            wheel_filtered_stopped=self.standstill.wheel_filtered_stopped,
            train_stopped=train.train_stopped,
            train_filtered_stopped=train.train_filtered_stopped,
            train_has_moved=train.train_has_moved,
            maximum_train_motion_mm=train.maximum_train_motion_mm,
            minimum_train_motion_mm=train.minimum_train_motion_mm,
            train_max_speed_mm_s=train.train_max_speed_mm_s,
            train_min_speed_mm_s=train.train_min_speed_mm_s,
            end1_running_forward=train.end1_running_forward,
            end2_running_forward=train.end2_running_forward,
            new_beacon=None if fix is None else fix.message,
            beacon_last_obtained=self.beacons.beacon_last_obtained,
            beacon_before_last_obtained=self.beacons.beacon_before_last_obtained,
            dist_last_beacon_max_mm=self.beacon_distance.dist_last_beacon_max_mm,
            dist_last_beacon_min_mm=self.beacon_distance.dist_last_beacon_min_mm,
            # One more for the rounding that the motions carry from cycle to cycle.
            cog_length_max_mm=ceil_div(cog.max_um, UM_PER_MM) + 1,
        )
