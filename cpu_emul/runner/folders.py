"""Where a node finds its data, and where it leaves its log."""

from pathlib import Path

from cpu_emul.site import SITE_FILE, Site, read_site
from net.records import Record


class Folders(Record):
    build: Path
    logs: Path

    def read_site(self) -> Site:
        return read_site((self.build / SITE_FILE).read_bytes())
