"""What holds for all the state of the vital software: its defaults, and its value at power-up."""

import dataclasses
import pkgutil
from enum import Enum
from importlib import import_module
from math import inf
from typing import get_type_hints

import pytest

import atp_runtime
from atp_runtime.cycle import Application
from atp_runtime.data.vital_data import VitalData
from atp_runtime.etcs.system_data import NationalValues
from net.fields import field_defaults, is_record_type
from net.frames import Receiver
from net.loop_hours import INVALID_LOOP_HOUR, REPORT_AGE_MAX, first_hour
from net.vocabulary import End
from tests.maps import identity, vital_data

CLASSES = [
    each
    for module in pkgutil.walk_packages(atp_runtime.__path__, "atp_runtime.")
    for each in vars(import_module(module.name)).values()
    if isinstance(each, type) and each.__module__ == module.name
]
RECORDS = [each for each in CLASSES if is_record_type(each)]
STATES = [each for each in CLASSES if each not in RECORDS and get_type_hints(each)]


def is_set(value):
    """Whether it is a flag or a number, or holds one, that is not false or 0."""
    if type(value) is tuple:
        return any(map(is_set, value))
    return type(value) in (bool, int, float) and bool(value)


def variables(state):
    for field in dataclasses.fields(state):
        value = getattr(state, field.name)
        if not dataclasses.is_dataclass(value):
            yield field.name, value
        elif not isinstance(value, VitalData):
            yield from variables(value)


@pytest.fixture
def at_power_up():
    return list(variables(Application(vital_data(), identity(), Receiver([]), memory=b"")))


def test_every_variable_can_be_recorded_and_no_misspelt_one_can_be_set():
    assert Application in STATES
    for kind in STATES:
        assert dataclasses.is_dataclass(kind), kind
        with pytest.raises(AttributeError):
            object.__new__(kind).misspelt = True


def test_no_two_members_of_an_enumeration_are_the_same():
    for kind in CLASSES:
        if issubclass(kind, Enum):
            assert [member.name for member in kind] == list(kind.__members__)


def test_at_power_up_nothing_is_proven_or_granted_and_both_brakes_are_asked_for(at_power_up):
    assert {name for name, value in at_power_up if value is True} == {
        "train_emergency_brake_requested",
        "train_parking_brake_requested",
        "eb_for_operational_request",
        "pb_for_operational_request",
        "eb_was_on",
        "train_possibly_over_energy",
        "undetectable_danger_risk",
        "etcs_odometer_within_tolerance",
        "_initializing",
    }


def test_at_power_up_nothing_has_been_heard_or_measured(at_power_up):
    ages = (
        "viom_vital_inputs_age_cycles",
        "last_eoa_report_age_cycles",
        "eoa_ground_age_cycles",
        "variant_ground_age_cycles",
        "last_synchronisation_report_age_cycles",
        "bm_beacon_read_age_cycles",
        "cbi_variant_report_last_age_cycles",
        "cbi_min_production_age_cycles",
    )
    numbers = {
        (name, value)
        for name, value in at_power_up
        if type(value) is int and value and not name.startswith("_")
    }
    assert numbers == {
        *[(age, REPORT_AGE_MAX) for age in ages],
        ("latest_viom_loop_hour", INVALID_LOOP_HOUR),
        ("latest_time_other_core", INVALID_LOOP_HOUR),
        ("other_atp_min_time", first_hour(End.END_2)),
        ("other_atp_max_time", first_hour(End.END_2)),
        ("radar_raw_speed_mm_s", 100_000),
        ("min_cog_calibration_um", 24_000),
        ("max_cog_calibration_um", 27_000),
    }


def test_a_count_that_a_rule_keeps_for_itself_starts_at_nil():
    counts = {
        field.name
        for kind in STATES
        for field in dataclasses.fields(kind)
        if field.name.startswith("_") and is_set(field.default)
    }
    assert counts == {"_room_until_mm", "_lost_restriction_mm"}


def test_a_record_claims_nothing_by_default():
    claims = {
        f"{kind.__name__}.{name}": value
        for kind in RECORDS
        for name, value in field_defaults(kind).items()
        if is_set(value) and kind is not NationalValues
    }
    assert claims == {
        # Restrictive, though not false or 0.
        "BlockModeReading.production_age_cycles": REPORT_AGE_MAX,
        "Inputs.latest_time_other_core": INVALID_LOOP_HOUR,
        "Inputs.latest_viom_loop_hours": (INVALID_LOOP_HOUR, INVALID_LOOP_HOUR),
        "Stretch.until_tail_clears": True,
        "TrainData.axle_load_kg": 40_000,
        # The plain case.
        "Balise.major_version": 2,
        "Balise.nominal_direction": True,
        "Link.nominal_direction": True,
        "Outlook.stopping_m_s": inf,
        "Outlook.unreleased_m_s": inf,
        "Pedigree.path_known": True,
        "Zone.door_codes": (0, 0x4000, 0x8000),
    }
