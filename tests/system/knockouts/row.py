"""A row of the knock-out table, and the ways in which it takes a protection out."""

from collections.abc import Callable
from typing import NamedTuple

from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from atp_runtime.outputs.brakes import EmergencyBrake, ParkingBrake
from net.fields import field_names
from net.records import Record, replace


class Patch(NamedTuple):
    owner: object
    attribute: str
    spoil: Callable
    """Takes the sound value of that attribute, and gives the defective one."""


class Knockout:
    """`verdict` is the invariant and the party that the judge must name, such as `limits atp`.

    `fault` is a harmless one on the path of the hazard's news. Each of `removed` is a Patch or a
    cause of a brake. Where there are several, each would cover the hazard alone.
    """

    def __init__(self, name, exercise, verdict, fault, *removed):
        self.name = name
        self.exercise = exercise
        self.invariant, self.party = verdict.split()
        self.fault = fault
        self.removed = removed

    def apply(self, monkeypatch):
        for protection in self.removed:
            remove(protection, monkeypatch)


def remove(protection, monkeypatch):
    owner, attribute, spoil = _patch_of(protection)
    monkeypatch.setattr(owner, attribute, spoil(getattr(owner, attribute)))


def instead(defective):
    return lambda sound: defective


def gives(result):
    return instead(lambda *_, **__: result)


def around(defective):
    """`defective` takes the sound function, then its arguments."""
    return lambda sound: lambda *arguments, **named: defective(sound, *arguments, **named)


def then_set(**fields):
    """After the sound method, each field takes what its function makes of the object."""

    def defective(sound, self, *arguments, **named):
        result = sound(self, *arguments, **named)
        for field, value_of in fields.items():
            setattr(self, field, value_of(self))
        return result

    return around(defective)


def then_replace(**fields):
    """In the record that the sound function gives."""
    return around(lambda sound, *arguments: replace(sound(*arguments), **fields))


def _patch_of(protection):
    match protection:
        case EmergencyCause.APPROACHABLE_SIGNAL_OVERRUN:
            return Patch(EmergencyBrake, "step", _unasked(protection.value, lambda _: False))
        case EmergencyCause():
            return Patch(EmergencyBrake, "step", _unasked("emergency_causes", _less(protection)))
        case ParkingCause():
            return Patch(ParkingBrake, "step", _unasked("parking_causes", _less(protection)))
    return protection


def _less(cause):
    return lambda causes: tuple(each for each in causes if each is not cause)


def _unasked(field, edit):
    """The brake is handed each area's result with that field edited."""

    def edited(result):
        if not isinstance(result, Record) or field not in field_names(type(result)):
            return result
        return replace(result, **{field: edit(getattr(result, field))})

    return around(lambda sound, *results: sound(*map(edited, results)))
