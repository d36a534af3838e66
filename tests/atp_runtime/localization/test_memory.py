"""The sleeping zone runs from 400 m to 700 m, over a block boundary."""

import pytest

from atp_runtime.data.track_objects import Zone, ZoneKind
from atp_runtime.localization.area import LocalizationState
from atp_runtime.localization.faults import LocalizationFault
from atp_runtime.localization.geometry import Estimate, Track
from atp_runtime.localization.memory import LocationMemory
from net.messages.onboard import SharedLocation
from net.records import replace
from net.vocabulary import Location
from tests import maps
from tests.atp_runtime.localization.railway import COG_MM, DOWN, LENGTH_MM, Train, straight

pytestmark = pytest.mark.rule("MemorizedLocation")
TRACK = Track(maps.vital_data().track_map, lambda _: False, LENGTH_MM)


def offered(abscissa_mm, uncertainty_mm):
    ext_2 = Location(1, abscissa_mm, DOWN)
    return SharedLocation(ext_2, ext_2, uncertainty_mm, False, True, 0, 0)


def depot(version=1, from_mm=400_000):
    blocks = maps.straight_line()
    zone = Zone(ZoneKind.SLEEPING, 5, from_mm, 500_000, version=version)
    blocks[0] = replace(blocks[0], zones=(zone,))
    blocks[1] = replace(blocks[1], zones=(replace(zone, low_mm=0, high_mm=200_000),))
    return straight(blocks)


def parked(at_mm=450_000, route=None, facing=1):
    train = Train(route or depot(), end_2_mm=130_000, facing=facing, cores=(1, 2))
    train.run_to(at_mm)
    train.stand()
    return train


def memories(train):
    return [train.cores[core_id].area.memory for core_id in (1, 2)]


def wake(train, images=None):
    for core_id, image in zip((1, 2), images or memories(train), strict=True):
        train.boot(core_id, image)
    train.stand(6)
    return [core.localized for core in train.cores.values()]


@pytest.mark.parametrize(
    ("at_mm", "stored"),
    [(399_900, False), (400_200, True), (581_200, True), (581_500, False), (800_000, False)],
)
def test_the_location_is_stored_only_with_the_whole_envelope_in_the_zone(at_mm, stored):
    assert bool(parked(at_mm).core.area.memory) is stored


def test_it_is_written_once_at_the_stop_and_cleared_at_the_start():
    train = parked()
    image = train.core.area.memory
    train.step(COG_MM, stopped=True)
    assert train.core.area.memory == image
    train.step(COG_MM)
    assert memories(train) == [b"", b""]
    assert not train.core.area.on_memory.mem_location_stored


@pytest.mark.rule("InitialTrainLocation")
def test_a_train_wakes_localized_but_unconfirmed_until_its_first_beacon():
    train = parked()
    images = memories(train)
    assert wake(train) == [True, True]
    assert memories(train) == images
    core = train.cores[2]
    assert core.position.mem_location_not_confirmed
    assert core.position.train_located_on_known_path
    assert core.area.localization_state is LocalizationState.LOCALIZED_NOT_CONFIRMED
    train.run_to(460_000)
    train.stand()
    assert memories(train) == [b"", b""]
    train.run_to(550_000)
    assert core.position.location_confirmed
    assert not core.position.mem_location_not_confirmed


def test_the_recalled_location_covers_both_memories_and_the_play_of_two_standstills():
    train = parked()
    lows, highs = zip(*(core.end_2_bounds() for core in train.cores.values()), strict=True)
    wake(train)
    assert train.core.end_2_bounds() == (min(lows) - 6 * COG_MM, max(highs) + 6 * COG_MM)


@pytest.mark.rule("LocalizationFault")
@pytest.mark.parametrize(
    ("run_mm", "fault"),
    [(250_000, LocalizationFault.NONE), (250_001, LocalizationFault.TOO_FAR_ON_MEMORIZED_LOCATION)],
)
def test_the_run_on_a_memorized_location_is_limited(run_mm, fault):
    train = parked()
    wake(train)
    del train.cores[2]
    train.core.deaf = True
    train.step(run_mm, maximum_train_motion_mm=run_mm, minimum_train_motion_mm=run_mm)
    assert train.core.lost_by is fault


def test_any_damage_to_the_image_makes_it_count_as_none():
    image = parked().core.area.memory
    assert LocationMemory(maps.identity(), image).mem_location_stored
    damaged = [image[:length] for length in range(len(image))] + [image + b"\0"]
    for bit in range(8 * len(image)):
        damaged.append((int.from_bytes(image) ^ 1 << bit).to_bytes(len(image)))
    assert all(LocationMemory(maps.identity(), each).image == b"" for each in damaged)


def test_the_memory_of_another_train_counts_as_none():
    image = parked().core.area.memory
    for other in ({"sub_system_id": 6}, {"sub_system_id": 8}, {"train_type": 0}, {"train_type": 2}):
        assert LocationMemory(replace(maps.identity(), **other), image).image == b""


@pytest.mark.parametrize("route", [depot(version=2), depot(from_mm=460_000), straight()])
def test_a_change_of_the_sleeping_zone_voids_the_memory(route):
    train = parked()
    train.route = route
    assert wake(train) == [False, False]


@pytest.mark.parametrize("first_cycles", [[0, 30], [100]])
def test_a_train_that_stirs_before_it_is_localized_forgets(first_cycles):
    train = parked()
    for core_id, image in zip((1, 2), memories(train), strict=True):
        train.boot(core_id, image)
    for move_mm in first_cycles:
        train.step(move_mm)
    train.stand(6)
    assert memories(train) == [b"", b""]
    assert not train.core.localized


@pytest.mark.rule("InitialTrainLocation")
def test_a_core_that_slept_through_a_journey_takes_the_other_cores_location():
    train = parked()
    stale = train.cores.pop(1).area.memory
    train.run_to(900_000)
    woken = train.boot(1, stale)
    train.stand(6)
    assert woken.position.location_confirmed


@pytest.mark.parametrize("moved_to_mm", [449_000, 451_000, 900_000])
def test_a_stale_memory_that_the_other_core_does_not_bear_out_gives_no_location(moved_to_mm):
    train = parked()
    stale = train.cores.pop(1).area.memory
    train.run_to(moved_to_mm)
    train.stand()
    assert wake(train, [stale, train.core.area.memory]) == [False, False]


def test_a_wide_memory_does_not_bear_out_a_narrow_one_that_it_misses():
    train = parked()
    stale = train.cores.pop(1).area.memory
    train.run_to(451_000)
    train.stand(stopped=False, maximum_train_motion_mm=5_000)
    train.stand()
    assert wake(train, [stale, train.core.area.memory]) == [False, False]


def test_memories_with_no_room_for_the_play_give_no_location():
    train = parked(route=depot(from_mm=0))
    train.run_to(200)
    train.stand()
    assert all(memories(train))
    assert wake(train) == [False, False]


@pytest.mark.parametrize(
    ("apart_mm", "agree"), [(-501, False), (-500, True), (300, True), (301, False)]
)
def test_two_memories_agree_if_they_touch(apart_mm, agree):
    own, heard = offered(100_000, 300), offered(100_000 + apart_mm, 500)
    fix = LocationMemory(maps.identity(), b"").recall(TRACK, own, heard, COG_MM)
    assert (fix is not None) is agree


@pytest.mark.parametrize(
    ("apart_mm", "low_mm", "high_mm"), [(-100, -100, 300), (0, 0, 300), (250, 0, 350)]
)
def test_two_memories_that_agree_give_the_span_of_both(apart_mm, low_mm, high_mm):
    own, heard = offered(100_000, 300), offered(100_000 + apart_mm, 100)
    fix = LocationMemory(maps.identity(), b"").recall(TRACK, own, heard, cog_mm=0)
    assert fix.estimate == Estimate(Location(1, 100_000 + low_mm, DOWN), high_mm - low_mm)
