"""Between the CBI and the ZC. Codes 120 to 129."""

from typing import Final

from net.messages.kind import Kind

KINDS: Final[tuple[Kind, ...]] = ()
