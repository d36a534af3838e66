import pytest

from atp_runtime.data.track_objects import Signal, Variant, Zone, ZoneKind
from cpu_emul.ccnv.ato import Ato
from net.addresses import Equipment, address
from net.frames import Envelope
from net.messages.driving import CabReport, Fix, Progress, Stage
from net.messages.ground import LcReport, SectionVariants, Tsr, ZcReport
from net.messages.onboard import AtpStatus, PsdOperation, PsdOrder
from net.records import replace
from net.vocabulary import Direction, End, Location, TrackSide
from tests.maps import straight_line, vital_data
from tests.train_rig import world

SIGNAL, GATE, PSD = (Variant(1, index, 1, index) for index in range(3))
CAB = CabReport(0, 0.0, 15.0, 0.0, End.END_1, (False, False), True, Progress(1, Stage.RUNNING, 0))
STATUS = AtpStatus(
    loop_hour=0,
    operational=True,
    valid_train_kinematic=True,
    calibrated=True,
    train_filtered_stopped=False,
    train_max_speed_mm_s=15_000,
    train_min_speed_mm_s=15_000,
    front_end=End.END_1,
    front_min=Location(1, 300_000, Direction.UP),
    uncertainty_mm=1000,
    block_mode_used=False,
    end_of_authority_valid=True,
    eoa_distance_mm=1_000_000,
    eoa_validity_cycles=50,
    enable_door_opening=(False, False),
    psds=(None, None),
    emergency_brake=False,
    parking_brake=False,
    emergency_causes=(),
    route_guaranteed=True,
)


def plan(bits=0b111, tsrs=(), zcs=(1,), cab=CAB, status=STATUS, twin=None, master=True):
    """The train is at 300 m. A signal and a gate lie 150 m ahead, and a platform beside it."""
    blocks = straight_line()
    blocks[0] = replace(
        blocks[0],
        signals=(Signal(1, 450_000, Direction.UP, SIGNAL),),
        zones=(
            Zone(ZoneKind.PROTECTION, 1, 450_000, 460_000, variant=GATE),
            Zone(ZoneKind.PSD, 9, 180_000, 305_000, TrackSide.RIGHT, PSD),
        ),
    )
    ato = Ato(vital_data(blocks), world())
    variants = (SectionVariants(1, bytes([bits]), 0),)
    ato.wayside.overhear(
        0, Envelope(address(Equipment.ZC, 1), 0, ZcReport(0, 0, End.END_1, None, None, variants))
    )
    ato.wayside.overhear(0, Envelope(address(Equipment.LC, 1), 0, LcReport(0, 0, zcs, tsrs)))
    return ato.plan(0, cab, Fix(status, 0.0), twin and Fix(twin, 0.0), master)


def test_on_a_clear_line_the_ato_gains_speed():
    assert plan().acceleration_m_s2 > 0


@pytest.mark.parametrize(
    "change",
    [
        {"bits": 0b110},
        {"bits": 0b101},
        {"tsrs": (Tsr(25, (1,), 860, 900),)},
        {"tsrs": None},
        {"zcs": ()},
        {"status": replace(STATUS, eoa_distance_mm=150_000)},
        {"twin": replace(STATUS, eoa_distance_mm=150_000)},
    ],
)
def test_it_brakes_for_whatever_either_core_would_brake_for(change):
    assert plan(**change).acceleration_m_s2 < 0


def test_it_ignores_a_standby_that_is_braking_already():
    twin = replace(STATUS, eoa_distance_mm=150_000, emergency_brake=True)
    assert plan(twin=twin).acceleration_m_s2 > 0


@pytest.mark.parametrize(("master", "order"), [(True, PsdOrder.OPEN), (False, PsdOrder.NO_ACTION)])
def test_only_the_master_opens_the_platform_doors(master, order):
    cab = replace(CAB, velocity_m_s=0.0, doors_commanded=(False, True))
    status = replace(STATUS, enable_door_opening=(False, True))
    assert plan(cab=cab, status=status, master=master).psd_operations == (
        None,
        PsdOperation(9, order),
    )


def test_while_either_core_runs_on_its_memory_the_ato_keeps_under_that_limit():
    at_25_kmh = replace(CAB, velocity_m_s=25 / 3.6)
    on_memory = replace(STATUS, mem_location_not_confirmed=True)
    assert plan(cab=at_25_kmh).acceleration_m_s2 > 0
    assert plan(cab=at_25_kmh, status=on_memory).acceleration_m_s2 < 0
    assert plan(cab=at_25_kmh, twin=on_memory).acceleration_m_s2 < 0
