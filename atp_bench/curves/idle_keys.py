"""The keys of a case that are given but move no curve. The ERA tool's sheets hold such keys."""

from collections.abc import Iterator

from atp_bench.curves.case import Case


def notes_on(case: Case) -> list[str]:
    given = {*case.model_fields_set, *(f"target.{key}" for key in case.target.model_fields_set)}
    notes = []
    for keys, reason in _idle(case):
        if named := ", ".join(key for key in keys if key in given):
            notes.append(f"{named}: no effect, for {reason}")
    return notes


def _idle(case: Case) -> Iterator[tuple[tuple[str, ...], str]]:
    if case.train_type == "gamma":
        keys = ("brake_percentage", "brake_position", "kv_int", "kr_int", "kt_int")
        yield keys, "this is a gamma train"
    else:
        yield ("kdry", "kwet", "m_nvavadh"), "this is a lambda train"
        if None not in (case.a_brake_emergency_kmh_ms2, case.a_brake_service_kmh_ms2):
            yield ("brake_percentage",), "both decelerations are given"
        if None not in (case.t_be_s, case.t_bs_s):
            yield ("brake_position",), "both build-up times are given"
    if not case.target.is_stop:
        keys_of_a_stop = ("target.eoa_to_svl_m", "target.release_speed_kmh", "antenna_to_front_m")
        yield keys_of_a_stop, "a speed target has no SvL and no release speed"
    elif case.target.release_speed_kmh is not None:
        yield ("antenna_to_front_m",), "the release speed is given"
    if not case.reduced_adhesion:
        yield ("a_reduced_adhesion_ms2",), "reduced_adhesion is false"
    if case.brake_inhibition:
        yield ("brake_inhibition",), "the decelerations must be those of the brakes in use"
