"""The table of reasons is complete, and speaks only of what exists."""

from enum import Enum

import pytest

from atp_bench.actions.catalogue import FORMS
from atp_bench.explain.deeds import expression
from atp_bench.explain.reasons import REASONS
from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from atp_runtime.localization.faults import LocalizationFault
from atp_runtime.supervision.limits import LimitKind
from cpu_emul.cpu import probe
from net.vocabulary import End

CAUSES = {*EmergencyCause, *ParkingCause}
VARIABLES = {variable.name: variable.type for variable in probe.variables()}
ADDED = {"eoa_state", "automatic", "truly_standing", "speed_kmh", "earlier_speed_kmh"}
FIGURES = {"eoa_report_s", "eoa_life_s", "limit_name", "limit_place", "at_the_bite"}


def test_every_cause_of_a_brake_has_a_reason():
    assert CAUSES - set(REASONS) == set()


@pytest.mark.parametrize("brake", ["eb_for_over_energy", "pb_for_over_energy"])
def test_over_energy_is_traced_to_every_kind_of_limit(brake):
    traced = {REASONS[name].when["violated_limit"] for name in REASONS[brake].because}
    assert traced == {kind.name.lower() for kind in LimitKind}


def test_a_lost_authority_is_traced_to_every_way_of_losing_the_location():
    because = REASONS["no_authority"].because
    traced = {REASONS[name].when.get("localization_lost_by") for name in because}
    assert traced - {None} == {fault.name.lower() for fault in LocalizationFault}


def test_a_reason_follows_only_from_earlier_ones_and_each_leads_to_a_brake():
    order = list(REASONS)
    for index, reason in enumerate(REASONS.values()):
        assert set(reason.because) <= set(order[:index]), reason.name
    assert set(order) - {name for each in REASONS.values() for name in each.because} <= CAUSES


def test_reasons_test_and_quote_only_values_that_exist():
    for reason in REASONS.values():
        assert {*reason.when, *reason.quoted} <= {*VARIABLES, *CAUSES, *ADDED, *FIGURES}
        for name, value in reason.when.items():
            if issubclass(kind := VARIABLES.get(name, bool), Enum):
                assert value.upper() in kind.__members__, reason.name


def test_each_suspect_is_a_pattern_that_starts_with_the_verb_of_an_action():
    verbs = {form.pattern.split()[0] for form in FORMS}
    for suspect in {suspect for reason in REASONS.values() for suspect in reason.suspects}:
        assert expression(suspect, End.END_1).pattern.lstrip("(").startswith(tuple(verbs)), suspect


def test_figures_are_worded_in_their_units():
    values = {"train_max_speed_mm_s": 7500, "rm_limit_speed_mm_s": None}
    worded = REASONS["eb_for_rm_over_speed"].worded(values)
    assert worded.endswith("up to 27.0 km/h, against unknown")
