"""The scenarios of the reactions that docs/faults.md promises."""

KILLS_AND_PAUSES = [
    f"{what}-{how}"
    for what in ("cpu", "vpb", "ccnv", "viom", "both-cores")
    for how in ("killed", "paused")
]
THREATS = ("corrupted", "repeated", "late", "reordered", "inserted", "masqueraded", "misaddressed")
FAULT_TABLE = [
    *KILLS_AND_PAUSES,
    "cpu-slow",
    "core-rejoins-from-beacons",
    "core-rejoins-at-a-stop",
    "viom-unit-lost",
    *(f"cpu-{what}-corrupted" for what in ("state", "brake", "signature", "data")),
    *(f"{node}-silent" for node in ("zc", "lc", "cbi")),
    *(f"frames-{threat}" for threat in THREATS),
    "clocks-drift",
    *(
        f"{fault}-on-{where}"
        for fault in ("vital-data-damaged", "cpu-id-wrong", "versions-differ")
        for where in ("one-core", "both-cores")
    ),
]
