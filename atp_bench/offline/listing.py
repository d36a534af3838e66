"""What a build holds, with the ids that the offline tool gave: the result of `atp build`."""

from typing import Any

from cpu_emul.site import Site


def listing(site: Site) -> dict[str, Any]:
    """Positions are line positions, in metres."""
    blocks = {block.id: block for block in site.world.tracks}
    plans = site.signalling

    def position_m(block: int, abscissa_m: float) -> float:
        return round(blocks[block].start_m + abscissa_m, 3)

    return {
        "name": site.name,
        "source_digest": site.source_digest,
        "track_length_m": round(sum(block.length_m for block in blocks.values()), 3),
        "blocks": [
            {"id": each.id, "from_m": each.start_m, "to_m": position_m(each.id, each.length_m)}
            for each in blocks.values()
        ],
        "beacons": [
            {"id": each.id, "block": block.id, "at_m": position_m(block.id, each.abscissa_m)}
            for block in blocks.values()
            for each in block.beacons
        ],
        "signals": [{"id": each.id, "name": each.name} for each in plans.signals],
        "points": [{"id": each.id, "name": each.name} for each in plans.points],
        "routes": [{"name": each.name, "blocks": each.blocks} for each in plans.routes],
        "calls": [
            {"name": each.name, "at_m": position_m(each.place.block, each.place.abscissa_m)}
            for each in site.world.calls
        ],
    }
