"""Every form of action."""

from typing import Final

from atp_bench.actions import (
    ccnv,
    cpus,
    driver,
    links,
    processes,
    rbc,
    sensors,
    trackside,
    train,
    viom,
)

FORMS: Final = (
    *processes.FORMS,
    *links.FORMS,
    *cpus.FORMS,
    *viom.FORMS,
    *sensors.FORMS,
    *train.FORMS,
    *ccnv.FORMS,
    *driver.FORMS,
    *trackside.FORMS,
    *rbc.FORMS,
)
