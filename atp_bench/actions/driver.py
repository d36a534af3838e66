"""Instructions to the driver. Each holds until its `for` ends, or until `driver resumes`."""

from typing import Final

from atp_bench.actions.action import Effect, Form, Maker, Nature, Values
from atp_bench.actions.train import door_side, on_train
from cpu_emul.site import Site
from cpu_emul.train.commands import (
    Drive,
    Mode,
    ResumeService,
    SelectMode,
    SelectSignalling,
    TakeCab,
    TurnKey,
    WorkDoors,
)
from net.records import Record
from net.vocabulary import DoorSide


def _fixed(command: Record, undo: Record | None = None) -> Maker:
    return lambda site, values: on_train(command, undo)


def _mode(mode: Mode) -> Maker:
    return _fixed(SelectMode(mode), SelectMode(None))


def _take_cab(site: Site, values: Values) -> Effect:
    return on_train(TakeCab(values["end"]), TakeCab(None))


def _drive_at(site: Site, values: Values) -> Effect:
    if values["speed"] < 0:
        raise ValueError("a speed cannot be negative; to go back, use 'driver selects reverse'")
    return on_train(Drive(speed_m_s=values["speed"]), Drive())


def _open_doors(site: Site, values: Values) -> Effect:
    sides = (door_side(values["side"]),) if "side" in values else tuple(DoorSide)
    return on_train(WorkDoors(sides), WorkDoors(None))


_ACTS: Final[tuple[tuple[str, str, Maker], ...]] = (
    ("selects restricted", "Restricted manual forward, at once, on sight.", _mode(Mode.RESTRICTED)),
    ("selects reverse", "He stops, then sets back at walking pace.", _mode(Mode.REVERSE)),
    ("selects manual", "He drives by hand under the ATP, at once.", _mode(Mode.MANUAL)),
    ("selects automatic", "He hands over to the ATO, at once.", _mode(Mode.AUTOMATIC)),
    (
        "selects block mode",
        "He stops, selects it, and drives by hand on the lineside signals.",
        _fixed(SelectSignalling(True), SelectSignalling(False)),
    ),
    ("selects cbtc", "He stops, and leaves block mode.", _fixed(SelectSignalling(False))),
    ("takes cab {end:end}", "He stops, and walks to that cab with his key.", _take_cab),
    ("removes key", "At once, even while the train runs.", _fixed(TurnKey(False), TurnKey(True))),
    ("inserts key", "In the cab where he is.", _fixed(TurnKey(True))),
    ("drives at {speed:speed}", "He keeps that speed, whatever lies ahead.", _drive_at),
    ("applies full traction", "Whatever lies ahead.", _fixed(Drive(effort=1.0), Drive())),
    ("brakes", "With the full service brake.", _fixed(Drive(effort=-1.0), Drive())),
    ("waits", "He stops gently, and stays there.", _fixed(Drive(speed_m_s=0.0), Drive())),
    ("opens doors", "He stops, and opens whichever side is enabled.", _open_doors),
    ("opens doors {side:word}", "The same, on side A or B only.", _open_doors),
    ("closes doors", "And keeps them closed at calls.", _fixed(WorkDoors(()), WorkDoors(None))),
    ("resumes", "He goes back to the service.", _fixed(ResumeService())),
)
FORMS: Final[tuple[Form, ...]] = tuple(
    Form(f"driver {words}", meaning, Nature.OPERATION, effect) for words, meaning, effect in _ACTS
)
