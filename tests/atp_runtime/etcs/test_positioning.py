import json

import pytest

from atp_bench.curves.case import Case
from atp_bench.curves.vital_data import authority_of, track_of, train_of
from atp_runtime.brake_causes import ParkingCause
from atp_runtime.data.settings.etcs import FaultReaction
from atp_runtime.etcs.database import RECORDS, TrackDatabase, on_grid, quantum_mm
from atp_runtime.etcs.limits import Motion
from atp_runtime.etcs.positioning import Balise, OdometerCounters, Window
from atp_runtime.etcs.profile import BackgroundCurves
from atp_runtime.etcs.track import AxleLoadLimit, Link, Track, TrackMessage
from net.records import replace
from tests.atp_runtime.etcs.cab import Cab
from tests.atp_runtime.etcs.line import NATIONAL, TRAIN, authority, limit, slope, track
from tests.reference import reference_file

AT_500 = Link(7, 500_000, 1000, FaultReaction.SERVICE_BRAKE)


@pytest.mark.rule("EtcsOdometerCounters")
@pytest.mark.parametrize(("error_mm", "within"), [(10_000, True), (10_001, False)])
def test_the_counters_never_reset_and_may_part_by_5_m_and_5_percent(error_mm, within):
    counters = OdometerCounters()
    counters.step(Window(0, 50_000, 100_000), at_balise=True)
    counters.step(Window(100_000, 100_000, 100_000 + error_mm), at_balise=False)
    assert counters.etcs_odometer_within_tolerance is within
    assert (counters.etcs_counter_min_mm, counters.etcs_counter_nominal_mm) == (100_000, 150_000)


@pytest.mark.rule("EtcsLinking")
@pytest.mark.parametrize(
    ("found_m", "errors"), [(488.999, 1), (489, 0), (509, 0), (511, 0), (511.001, 1), (530, 1)]
)
def test_a_balise_is_accepted_within_its_window_and_else_is_one_error(found_m, errors):
    cab = Cab().authorized(links=(AT_500,))
    cab.at(480, 10, error_m=10)
    cab.at(found_m - 0.5, 10)
    cab.at(found_m, 10, balise=Balise(7))
    commands = cab.step(10, run_m=100)
    linking = cab.kernel.linking
    assert linking.etcs_linking_errors == errors
    assert commands.service_causes == (ParkingCause.ETCS_REACTION,) * errors
    assert (linking.front == Window(599_000, 600_000, 601_000)) is (errors == 0)
    assert cab.step(0).service_causes == ()


@pytest.mark.rule("EtcsLinking")
def test_a_skipped_balise_is_an_error_and_an_unannounced_one_is_ignored():
    cab = Cab().authorized(links=(AT_500, Link(8, 501_000, 1000)))
    cab.at(300, 10, balise=Balise(99, trip_order=True))
    cab.at(501, 10, balise=Balise(8))
    linking = cab.kernel.linking
    assert (cab.mode, linking.etcs_linking_errors, linking.etcs_last_balise) == ("FS", 1, 8)


@pytest.mark.rule("EtcsLinking")
def test_a_balise_announced_again_after_its_passage_is_not_missed():
    cab = Cab().authorized(links=(AT_500,))
    cab.at(500, 10, balise=Balise(7))
    cab.authorized(links=(AT_500,)).at(600, 10)
    assert cab.kernel.linking.etcs_linking_errors == 0


@pytest.mark.rule("EtcsLinking")
@pytest.mark.parametrize(("stored", "doubt_mm"), [(False, 12_000), (True, 30_000)])
def test_without_linking_a_balise_narrows_the_window_only_if_nothing_is_stored(stored, doubt_mm):
    cab = Cab().authorized() if stored else Cab()
    cab.at(400, 10, error_m=30, balise=Balise(1))
    assert cab.kernel.linking.front == Window(400_000 - doubt_mm, 400_000, 400_000 + doubt_mm)


@pytest.mark.rule("EtcsTrackDatabase", "EtcsLinking")
def test_a_profile_does_not_shift_with_the_reference_balise():
    cab = Cab(replace(TRAIN, antenna_to_front_mm=5000), balise_accuracy_mm=0)
    cab.kernel.linking.locate(Window(77_000, 77_000, 77_000))
    cab.step(balise=Balise(1))
    cab.step(message=TrackMessage(track(), (Link(2, 400_000, 0),), reference=1))
    cab.step(10, run_m=408, error_m=10, balise=Balise(2))
    loaded = (AxleLoadLimit(0, limit(600, 700, 40)),)
    cab.step(message=TrackMessage(track(axle_load_speeds=loaded), reference=1))
    assert cab.speed.etcs_target_distance_mm == 200_000 - 5000


@pytest.mark.rule("EtcsTrackDatabase")
@pytest.mark.parametrize(("later_balises", "mode"), [(7, "FS"), (8, "SB")])
def test_data_from_a_forgotten_balise_are_refused(later_balises, mode):
    cab = Cab()
    for number in range(later_balises + 1):
        cab.step(balise=Balise(number))
    cab.step(message=TrackMessage(track(), reference=0))
    assert cab.mode == mode


@pytest.mark.rule("EtcsTrackDatabase")
def test_a_new_authority_sweeps_the_profiles_but_not_the_temporary_restrictions():
    database, works = TrackDatabase(), (limit(900, 950, 20),)
    database.store(track(temporary_speeds=works), 0)
    database.store(track(static_speeds=(limit(500, 9000, 60),)), 0)
    assert database.track.static_speeds == (limit(-1000, 500, 80), limit(500, 9000, 60))
    assert database.track.temporary_speeds == works
    database.store(Track(), 0, lifts_temporary_speeds=True)
    assert (database.track.temporary_speeds, database.track.authority) == ((), authority(5000))


@pytest.mark.rule("EtcsTrackDatabase")
def test_the_buffer_turns_and_the_authority_ends_where_it_is_full():
    database = TrackDatabase()
    speeds = tuple(limit(n, n + 1, 40 + n % 2) for n in range(2 * RECORDS))
    database.store(track(static_speeds=speeds), 0)
    assert database.etcs_supervised_location_mm == RECORDS * 1000
    database.store(track(static_speeds=speeds), 500_500)
    assert database.etcs_supervised_location_mm == (RECORDS + 500) * 1000
    assert len(database.track.static_speeds) == RECORDS


@pytest.mark.rule("EtcsTrackDatabase")
def test_an_authority_reaches_no_further_than_its_profiles():
    database = TrackDatabase()
    database.store(track(gradients=()), 0)
    assert database.track.authority is None
    database.store(track(gradients=(slope(0, 4000, 0), slope(4001, 9000, 0))), 0)
    assert database.track.authority == authority(4000)


@pytest.mark.rule("EtcsQuantum")
def test_the_quantum_grows_with_the_distance_and_rounds_toward_the_descent():
    distances_mm = (200_000, 200_001, 2_000_000, 2_000_001)
    assert [quantum_mm(each) for each in distances_mm] == [500, 5000, 5000, 50_000]
    exact = (
        slope(0, 1040, 5),
        slope(1040, 4001, -9),
        slope(4001, 4900.3, 2),
        slope(4900.3, 5000, 0),
    )
    assert on_grid(exact, 5_000_000) == (
        slope(0, 1000, 5),
        slope(1000, 4005, -9),
        slope(4005, 4900, 2),
        slope(4900, 5000, 0),
    )


@pytest.mark.rule("EtcsQuantum", "EtcsTrackDatabase", "EtcsEBI")
def test_the_era_results_also_come_out_of_the_database():
    for each in json.loads(reference_file("etcs/era-cases.json").read_text())["cases"]:
        case, database = Case.model_validate(each["inputs"]), TrackDatabase()
        end = replace(authority_of(case), end_speed_mm_s=not case.target.is_stop)
        train = replace(train_of(case), to_slow=train_of(case).to_stop)
        database.store(
            replace(track_of(case), authority=end, static_speeds=(limit(0, 9000, 200),)), 0
        )
        approach = BackgroundCurves(train, NATIONAL).step(database.track).approaches[-1]
        for speed_kmh, distance_m in each["expected"]["curves_kmh_m"]["EBI"]:
            ebi_m = approach.positions(Motion(speed_kmh / 3.6)).emergency
            assert 7000 - ebi_m == pytest.approx(distance_m, abs=0.25)


@pytest.mark.rule("EtcsOdometerCounters")
@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(("error_mm", "within"), [(10_000, True), (10_001, False)])
def test_the_minimum_counter_has_the_same_tolerance_either_way(way, error_mm, within):
    counters, run_mm = OdometerCounters(), way * 100_000
    counters.step(Window(30_000, 50_000, 60_000), at_balise=True)
    counters.step(Window(run_mm - error_mm, run_mm, run_mm), at_balise=False)
    assert counters.etcs_odometer_within_tolerance is within


@pytest.mark.rule("EtcsLinking")
@pytest.mark.parametrize(("front_m", "errors"), [(513.3, 0), (513.301, 1)])
def test_a_balise_is_missed_once_the_antenna_has_had_time_to_report_it(front_m, errors):
    """The antenna is 5 m back. It reads 1.3 m and 0.3 s late: 7.3 m at 72 km/h."""
    cab = Cab(replace(TRAIN, antenna_to_front_mm=5000))
    cab.authorized(links=(AT_500, Link(8, 900_000, 3000))).at(front_m, 72)
    assert cab.kernel.linking.etcs_linking_errors == errors


@pytest.mark.rule("EtcsLinking")
@pytest.mark.parametrize("met", [(1, 2, 3, 4), (2, 3, 4), (1, 4), (0, 9, 4)])
def test_each_balise_of_a_row_is_met_or_counted_once(met):
    cab = Cab().authorized(links=tuple(replace(AT_500, balise=n) for n in (1, 2, 3, 4)))
    for number in met:
        cab.at(500, 10, balise=Balise(number))
    cab.at(600, 10)
    assert cab.kernel.linking.etcs_linking_errors == len({1, 2, 3, 4} - set(met))


@pytest.mark.rule("EtcsLinking")
@pytest.mark.parametrize(("front_m", "errors"), [(493.999, 1), (494, 0)])
def test_a_balise_that_the_antenna_may_have_passed_is_not_newly_expected(front_m, errors):
    cab = Cab(replace(TRAIN, antenna_to_front_mm=5000)).authorized()
    cab.at(front_m, 10, error_m=10)
    cab.authorized(links=(AT_500,)).at(600, 10)
    assert cab.kernel.linking.etcs_linking_errors == errors


@pytest.mark.rule("EtcsLinking")
def test_a_balise_lies_behind_the_front_by_the_antenna_and_the_run_since():
    cab = Cab(replace(TRAIN, antenna_to_front_mm=5000))
    cab.at(400, 10, balise=Balise(1, since=Window(900, 1000, 1200)))
    assert cab.kernel.linking.position_of(1) == 394_000
    assert cab.kernel.linking.front == Window(387_900, 400_000, 412_200)
