"""Keeps the vital data under their check words while the CPU runs."""

from collections.abc import Mapping

from atp_runtime.data.vital_data import VitalData
from net import codec
from net.check_words import both_words
from net.records import Record


class _Seal:
    """A record's check words. A record cannot change, so only another in its place is checked."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._words = both_words(codec.pack(record))

    def fits(self, record: Record | None) -> bool:
        if record is self._record:
            return True
        return record is not None and both_words(codec.pack(record)) == self._words


class _Rota:
    """Checks one record of a table at each turn, so that a turn costs the same on any line."""

    def __init__(self, table: Mapping[int, Record]) -> None:
        self._table = table
        self._seals = [(key, _Seal(record)) for key, record in table.items()]
        self._turn = 0

    def changed_key(self) -> int | None:
        if not self._seals:
            return None
        self._turn = (self._turn + 1) % len(self._seals)
        key, seal = self._seals[self._turn]
        return None if seal.fits(self._table.get(key)) else key


class DataWatch:
    """Until its turn comes, a changed map record is caught by the comparison with the twin."""

    def __init__(self, data: VitalData) -> None:
        self._data = data
        self._settings = _Seal(data.settings)
        self._equations = _Seal(data.equations)
        self._rotas = {
            "block": _Rota(data.track_map.blocks),
            "beacon": _Rota(data.track_map.beacons),
            "ZC area": _Rota(data.track_map.areas),
        }

    def find_damage(self) -> str | None:
        """Rules: ATPsetting, TrackMap, Offline.

        Names the record that no longer fits its check words, among the settings, the equations and
        the map records whose turn it is in this cycle.
        """
        if not self._settings.fits(self._data.settings):
            return "ATPsetting"
        if not self._equations.fits(self._data.equations):
            return "Offline"
        for name, rota in self._rotas.items():
            if (key := rota.changed_key()) is not None:
                return f"{name} {key}"
        return None
