"""Shows a finished cycle to the bench."""

from atp_runtime.data.track_map import TrackMap
from atp_runtime.executive.cycling import Cycling, FinishedCycle
from cpu_emul.cpu import probe
from cpu_emul.cpu.sample import CpuSample
from net.vocabulary import INTERRUPT_MS, Location


def cycle_sample(
    idle: CpuSample, cycling: Cycling, cycle: FinishedCycle, track_map: TrackMap, probed: bool
) -> CpuSample:
    """`idle` holds what the CPU shows whether it cycles or not."""
    outputs = cycle.outputs
    status = outputs.status
    viom_1, viom_2 = outputs.viom_outs
    speed_max_kmh = status.train_max_speed_mm_s * 0.0036
    envelope = cycling.deferred.application.last_position.envelope
    front_min_m = front_max_m = None
    if envelope is not None:
        inner_m = _position_m(track_map, envelope.front_min)
        outer_m = _position_m(track_map, envelope.front_max)
        front_min_m, front_max_m = min(inner_m, outer_m), max(inner_m, outer_m)
    return CpuSample(
        idle.time_ms,
        idle.led,
        idle.diagnosis,
        idle.rejected_frames,
        sampled_ms=cycle.last_interrupt * INTERRUPT_MS,
        ports_1=viom_1.ports,
        ports_2=viom_2.ports,
        master=viom_1.master,
        emergency_causes=status.emergency_causes,
        parking_causes=tuple([str(cause) for cause in outputs.parking_causes]),
        speed_max_kmh=speed_max_kmh if status.valid_train_kinematic else None,
        front_end=int(status.front_end),
        front_max=envelope.front_max if envelope else None,
        front_min=envelope.front_min if envelope else None,
        rear_max=envelope.rear_max if envelope else None,
        rear_min=envelope.rear_min if envelope else None,
        front_min_m=front_min_m,
        front_max_m=front_max_m,
        uncertainty_m=envelope.uncertainty_mm / 1000 if envelope else None,
        variables=probe.read_all(cycling) if probed else b"",
    )


def _position_m(track_map: TrackMap, location: Location) -> float:
    return (track_map.blocks[location.block].chainage_mm + location.abscissa_mm) / 1000
