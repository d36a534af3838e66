"""Shows a finished cycle to the bench."""

from atp_runtime.data.track_map import TrackMap
from atp_runtime.executive.cycling import Cycling, FinishedCycle
from cpu_emul.cpu import probe
from cpu_emul.cpu.sample import CpuSample
from net.records import replace
from net.vocabulary import INTERRUPT_MS, Location


def cycle_sample(
    idle: CpuSample, cycling: Cycling, cycle: FinishedCycle, track_map: TrackMap
) -> CpuSample:
    """`idle` holds what the CPU shows whether it cycles or not."""
    outputs = cycle.outputs
    status = outputs.status
    viom_1, viom_2 = outputs.viom_outs
    sample = replace(
        idle,
        sampled_ms=cycle.last_interrupt * INTERRUPT_MS,
        ports_1=viom_1.ports,
        ports_2=viom_2.ports,
        master=viom_1.master,
        emergency_causes=tuple(map(str, outputs.emergency_causes)),
        parking_causes=tuple(map(str, outputs.parking_causes)),
        speed_max_kmh=status.train_max_speed_mm_s * 0.0036
        if status.valid_train_kinematic
        else None,
        front_end=int(status.front_end),
        variables=probe.read_all(cycling),
    )
    envelope = cycling.deferred.application.last_position.envelope
    if envelope is None:
        return sample
    front_m = [_position_m(track_map, end) for end in (envelope.front_min, envelope.front_max)]
    return replace(
        sample,
        front_max=envelope.front_max,
        front_min=envelope.front_min,
        rear_max=envelope.rear_max,
        rear_min=envelope.rear_min,
        front_min_m=min(front_m),
        front_max_m=max(front_m),
        uncertainty_m=envelope.uncertainty_mm / 1000,
    )


def _position_m(track_map: TrackMap, location: Location) -> float:
    return (track_map.blocks[location.block].chainage_mm + location.abscissa_mm) / 1000
