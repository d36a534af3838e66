"""The wires between the train and a VIOM, as bits of a word. A set bit is an energized wire."""

from typing import Final


class In:
    """The vital inputs, the same at both ends."""

    RM_PB: Final = 1 << 0  # restricted manual push button
    RMF: Final = 1 << 1  # restricted manual, forward
    REV: Final = 1 << 2  # restricted manual, reverse
    ZVBA_A: Final = 1 << 4  # parking brake applied, first wire
    TDCL: Final = 1 << 5  # train doors closed and locked
    KSON: Final = 1 << 6  # this cab's key is on
    BM: Final = 1 << 7  # block mode selected
    ZVBA_B: Final = 1 << 8  # parking brake applied, second wire
    CBTC: Final = 1 << 10  # CBTC mode selected
    TI: Final = 1 << 11  # train integrity
    ANCS: Final = 1 << 12  # this end is not coupled
    ACS: Final = 1 << 13  # this end is coupled
    EDDNO: Final = 1 << 14  # this end door's emergency handle is not pulled
    EBNA: Final = 1 << 15  # emergency brake not applied
    SHNP: Final = 1 << 16  # no side door's emergency handle is pulled


class Out:
    """The vital outputs, the same at both ends. A dead wire is the restrictive state."""

    EBRD_A: Final = 1 << 0  # emergency brake released, first wire
    EBRD_B: Final = 1 << 1
    ZVRD_A: Final = 1 << 2  # parking brake released, first wire
    DE_A: Final = 1 << 3  # door opening enabled on side A
    DE_B: Final = 1 << 4
    HDC_A: Final = 1 << 5  # doors of side A held closed
    HDC_B: Final = 1 << 6
    ZVI: Final = 1 << 7  # the train is at filtered stop
    ZVRD_B: Final = 1 << 8
    FWD: Final = 1 << 9  # traction authorized toward this VIOM's own end
    EDDL: Final = 1 << 10  # this end's door is locked

    EBRD: Final = EBRD_A | EBRD_B
    ZVRD: Final = ZVRD_A | ZVRD_B
    ALL: Final = (1 << 11) - 1


INPUT_PORTS: Final[dict[str, int]] = {name: bit for name, bit in vars(In).items() if name.isupper()}
