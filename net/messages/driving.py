"""Between the CCNVs and the cab, and between the two CCNVs. Codes 130 to 149."""

from typing import Final

from net.messages.kind import Kind

KINDS: Final[tuple[Kind, ...]] = ()
