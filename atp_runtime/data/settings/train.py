"""What the train is."""

from net.records import Record
from net.vocabulary import Direction


class TrainSettings(Record):
    version: int
    train_type_id: int
    length_mm: int
    polarized_train: bool
    end_2_orientation: Direction
    """Of a polarized train."""
    end_2_beacon_antenna_distance_mm: tuple[int, int]
    """From END_2 to the antenna of core 1, and of core 2."""
    odo_cog_increasing: tuple[int, int]
    """For core 1 and core 2: 1 if its counter rises toward END_1, else -1."""
