"""Keeps the vital data under their check words while the CPU runs."""

from collections.abc import Mapping

from atp_runtime.data.vital_data import VitalData
from net import codec
from net.check_words import both_words
from net.records import Record


class _Rota:
    """Checks one record of a table at each turn, so that a turn costs the same on any line."""

    def __init__(self, table: Mapping[int, Record]) -> None:
        self._table = table
        self._words = [(key, _words(record)) for key, record in table.items()]
        self._turn = 0

    def changed_key(self) -> int | None:
        if not self._words:
            return None
        self._turn = (self._turn + 1) % len(self._words)
        key, words = self._words[self._turn]
        record = self._table.get(key)
        return None if record is not None and _words(record) == words else key


class DataWatch:
    """Until its turn comes, a changed map record is caught by the comparison with the twin."""

    def __init__(self, data: VitalData) -> None:
        self._data = data
        self._setting_words = _words(data.settings)
        self._equation_words = _words(data.equations)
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
        if _words(self._data.settings) != self._setting_words:
            return "ATPsetting"
        if _words(self._data.equations) != self._equation_words:
            return "Offline"
        for name, rota in self._rotas.items():
            if (key := rota.changed_key()) is not None:
                return f"{name} {key}"
        return None


def _words(record: Record) -> bytes:
    return both_words(codec.pack(record))
