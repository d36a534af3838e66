"""outside/NODE.json: all that a program needs to play a node. docs/protocol.md describes it."""

import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any, Final

from atp_bench.run.folder import RunFolder
from atp_runtime.data.vital_data import read_vital_data
from cpu_emul.site import Site
from net.fields import field_values
from net.frames import PROTOCOL_VERSION
from net.records import Record
from net.topology import ANY_NODE, receivers_of
from net.transports.endpoints import BENCH, Endpoints

HANDOUTS: Final = "outside"


def handout(name: str, site: Site, endpoints: Endpoints) -> dict[str, Any]:
    data, fleet = read_vital_data(site.vital_data), site.fleet
    receivers = receivers_of(name, fleet.size)
    return {
        "protocol": PROTOCOL_VERSION,
        "node": name,
        "listen": endpoints.listen(name),
        "send": {receiver: endpoints.dial(name, receiver) for receiver in receivers},
        "bench": endpoints.dial(name, BENCH),
        "train_id": fleet.id_of(ANY_NODE[name].train),
        "train_ids": [fleet.id_of(train + 1) for train in range(fleet.size)],
        "settings": _by_name(data.settings),
        "areas": _by_name(tuple(data.track_map.areas.values())),
        "blocks": _by_name(tuple(data.track_map.blocks.values())),
        "beacons": _by_name(tuple(data.track_map.beacons.values())),
        "signalling": _by_name(site.signalling),
    }


@contextmanager
def handed_out(
    names: Collection[str], folder: RunFolder, site: Site, endpoints: Endpoints
) -> Iterator[None]:
    """The files are there for as long as the run lasts, which is how a program sees it end."""
    try:
        for name in names:
            (folder.path / HANDOUTS).mkdir(exist_ok=True)
            folder.write_json(f"{HANDOUTS}/{name}.json", handout(name, site, endpoints))
        yield
    finally:
        shutil.rmtree(folder.path / HANDOUTS, ignore_errors=True)


def _by_name(value: Any) -> Any:
    """A record becomes an object with its fields' names."""
    if isinstance(value, Record):
        return {name: _by_name(field) for name, field in field_values(value).items()}
    return [_by_name(item) for item in value] if isinstance(value, tuple) else value
