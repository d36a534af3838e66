"""Which end of the train is its front."""

from dataclasses import dataclass

from atp_runtime.inputs.result import Inputs
from atp_runtime.odometry.result import Kinematics
from net.vocabulary import End


@dataclass(slots=True)
class FrontEnd:
    driver_in_train: bool = False
    non_vital_selected_front_end: End | None = None
    train_front_end: End = End.END_2

    def step(self, inputs: Inputs, kinematics: Kinematics) -> End:
        """Rule: TrainFrontEnd. The front is the driver's cab, else the CCNV's choice, else the end
        that leads.
        """
        driven_cab = self._driven_cab(inputs)
        selected = inputs.request.selected_front_end if inputs.ato_control_time_valid else None
        self.non_vital_selected_front_end = selected
        if driven_cab is not None:
            self.train_front_end = driven_cab
        elif selected is not None:
            self.train_front_end = selected
        elif not kinematics.wheel_filtered_stopped:
            self.train_front_end = End.END_2 if kinematics.end2_running_forward else End.END_1
        return self.train_front_end

    def _driven_cab(self, inputs: Inputs) -> End | None:
        """Rule: DriverInCab. There is a driver in the train when exactly one cab is active."""
        in_cab_1 = inputs.logical.driver_in_cab_1
        self.driver_in_train = in_cab_1 != inputs.logical.driver_in_cab_2
        if not self.driver_in_train:
            return None
        return End.END_1 if in_cab_1 else End.END_2
