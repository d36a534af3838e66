"""What the catalogue says of each type of message."""

from net.addresses import Equipment
from net.records import Record


class Kind(Record):
    code: int
    message_type: type[Record]
    sender: Equipment
    """A frame of this kind from any other equipment is a masquerade."""
    vital: bool
    """A vital frame ends in both check words, any other in the plain word."""
