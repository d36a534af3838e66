import pytest

from atp_runtime.cycle import Application
from atp_runtime.data.settings.supervision import System
from atp_runtime.outputs.result import Vitality
from net.frames import Receiver
from net.messages.board import LockedOdometer
from tests.atp_runtime.supervision.scene import settings_with
from tests.maps import identity, vital_data

SILENT = LockedOdometer(0, bytes(100), bytes(50))


@pytest.mark.parametrize(
    ("system", "cause"),
    [(System.CBTC, "eb_for_over_energy"), (System.ETCS, "etcs_eb_for_no_authority")],
)
def test_the_chosen_system_brakes_a_train_without_authority_and_the_next_cycle_knows(system, cause):
    data = vital_data(settings=settings_with(system=system))
    application = Application(data, identity(), Receiver([]), memory=b"")
    _, outputs = application.step([], (SILENT, SILENT), Vitality(1, 0, 0, False, True))
    assert cause in outputs.emergency_causes
    assert application.eb_was_on
