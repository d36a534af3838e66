"""Actions on a VIOM."""

from typing import Final

from atp_bench.actions.action import Effect, Form, Nature, Values, on_node
from cpu_emul.site import Site
from cpu_emul.viom.commands import SetUnitFailed, Unit


def _fail_unit(site: Site, values: Values) -> Effect:
    unit = Unit.__members__.get(values["unit"].upper())
    if unit is None:
        raise ValueError(f"{values['unit']!r} is not a unit of a VIOM. Use a or b.")
    return on_node(
        values["viom"], SetUnitFailed(unit, failed=True), SetUnitFailed(unit, failed=False)
    )


FORMS: Final[tuple[Form, ...]] = (
    Form(
        "fail {viom:viom} unit {unit:word}",
        "Stops unit a or b of a VIOM. The other unit carries on alone.",
        Nature.FAULT,
        _fail_unit,
    ),
)
