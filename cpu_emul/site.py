"""A built project: what the offline tool writes, and the nodes load.

site.bin               the truth, the interlocking's plan, and the peers' copy of DATA.VES
end1.cpu1/DATA.VES     each CPU's own image of the vital data
end1.cpu1/PLUG.BIN     and its data plug
t2.end1.cpu1/          the same, for each further train
"""

from typing import Final

from cpu_emul.fleet import Fleet
from cpu_emul.layout import Call, World
from cpu_emul.signalling import Signalling
from net.records import Record
from net.sealed_files import read_sole_record, write_file

SITE_FILE: Final = "site.bin"
VITAL_DATA_FILE: Final = "DATA.VES"
PLUG_FILE: Final = "PLUG.BIN"
_TAG: Final = b"SITE"
_FORMAT: Final = 1


class Site(Record):
    name: str
    source_digest: str
    """Of the project that it was built from, to tell a stale build."""
    train_id: int
    world: World
    signalling: Signalling
    vital_data: bytes
    services: tuple[tuple[str, tuple[Call, ...]], ...] = ()
    """Every one of the project, by its name."""

    @property
    def fleet(self) -> Fleet:
        return Fleet(self.train_id, self.world.trains)


def write_site(site: Site) -> bytes:
    return write_file(_TAG, _FORMAT, [site])


def read_site(image: bytes) -> Site:
    """Raises SealedFileError."""
    return read_sole_record(image, _TAG, _FORMAT, Site)
