"""A full disk, which is no fault of the node or of the input that meets it."""

import errno
from typing import Final

FULL_DISK_STATUS: Final = 74
"""How a node's process ends on one, since it can write no last words. This is EX_IOERR."""


def is_disk_full(error: OSError) -> bool:
    """A quota or a limit on file size comes to the same."""
    return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
