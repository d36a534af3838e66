"""When each restriction was imposed, and so by when the train must have acted on it."""

from collections import deque
from collections.abc import Collection, Hashable
from typing import Final

from atp_bench.monitor.faults import Faults
from atp_bench.monitor.scene import LONG_AGO_MS, Scene
from cpu_emul.cbi.sample import CbiSample
from cpu_emul.layout import Place
from cpu_emul.lc.sample import LcSample
from cpu_emul.zc.sample import ZcSample
from net.topology import Role

NOTICE_MS: Final = 2500
"""A CBI cycle, a location report, the answer and the reaction, on sound links."""
_AUTHORITY_REACH_M: Final = 5000.0
_MAX_AUTHORITIES: Final = 8
_DISTURBED: Final = -LONG_AGO_MS


class Channel:
    """The way by which one kind of restriction reaches the train."""

    def __init__(self, scene: Scene, roles: tuple[Role, ...], validity_ms: int) -> None:
        self._roles = roles
        self.lapse_ms = validity_ms + scene.reaction_ms
        """Whatever the links do, older news is no longer acted on after this long."""
        self._disturbed_until_ms = LONG_AGO_MS

    def see_faults(self, faults: Faults) -> None:
        if faults.involve(self._roles):
            self._disturbed_until_ms = _DISTURBED
        else:
            self._disturbed_until_ms = min(self._disturbed_until_ms, faults.time_ms)

    def deadline_ms(self, imposed_ms: int, sent_ms: int | None = LONG_AGO_MS) -> int:
        """`sent_ms` is None for a restriction that the ground has yet to send."""
        latest_ms = imposed_ms + self.lapse_ms
        if sent_ms is None:
            return latest_ms
        return min(max(imposed_ms, sent_ms, self._disturbed_until_ms) + NOTICE_MS, latest_ms)


class Since:
    """When each member of a changing set joined it."""

    def __init__(self) -> None:
        self.joined_ms: dict[Hashable, int] = {}

    def see(self, time_ms: int, members: Collection[Hashable]) -> bool:
        """Returns whether any is new."""
        earlier = self.joined_ms
        self.joined_ms = {member: earlier.get(member, time_ms) for member in members}
        return any(member not in earlier for member in members)


class Notices:
    def __init__(self, scene: Scene, authority_validity_ms: int, tsr_validity_ms: int) -> None:
        self._scene = scene
        self.signalling = Channel(scene, (Role.ZC, Role.CBI, Role.CCNV), authority_validity_ms)
        self.line_controller = Channel(scene, (Role.LC, Role.CCNV), tsr_validity_ms)
        self.tsrs, self.sent_tsrs = Since(), Since()
        self.zones, self.bsrs, self.on_sight = Since(), Since(), Since()
        self.timers = Since()
        self.signal_dropped_ms: dict[int, int] = {}
        self.overlap_released_ms: dict[int, int] = {}
        self.point_lost_ms: dict[int, int] = {}
        self.authorities: deque[tuple[Place, int]] = deque(maxlen=_MAX_AUTHORITIES)
        """Ever shorter ones, each with the time since which none has reached beyond it."""
        self.last_imposed_ms = LONG_AGO_MS
        """Of a TSR, a zone, a BSR, an on-sight area or a shorter authority."""

    def see_faults(self, faults: Faults) -> None:
        self.signalling.see_faults(faults)
        self.line_controller.see_faults(faults)

    def see_lc(self, lc: LcSample) -> None:
        if lc.tsrs != self._scene.lc.tsrs:
            imposed = self.tsrs.see(lc.time_ms, [tsr._replace(sent=True) for tsr in lc.tsrs])
            sent = self.sent_tsrs.see(lc.time_ms, [tsr for tsr in lc.tsrs if tsr.sent])
            if imposed or sent:
                self.last_imposed_ms = lc.time_ms

    def see_cbi(self, cbi: CbiSample) -> None:
        was = self._scene.cbi
        new_zone = self.zones.see(cbi.time_ms, cbi.raised_protection_zones)
        new_bsr = self.bsrs.see(cbi.time_ms, cbi.raised_speed_restrictions)
        if new_zone or new_bsr:
            self.last_imposed_ms = cbi.time_ms
        for lost_ms, before, now in (
            (self.signal_dropped_ms, was.block_clear_signals, cbi.block_clear_signals),
            (self.overlap_released_ms, was.established_overlaps, cbi.established_overlaps),
            (self.point_lost_ms, was.normal_points, cbi.normal_points),
            (self.point_lost_ms, was.reverse_points, cbi.reverse_points),
        ):
            if before != now:
                lost_ms.update(dict.fromkeys(set(before) - set(now), cbi.time_ms))

    def see_zc(self, zc: ZcSample) -> None:
        self.timers.see(zc.time_ms, (zc.lapses_at_ms,))
        if self.on_sight.see(zc.time_ms, zc.on_sight):
            self.last_imposed_ms = zc.time_ms
        if zc.authority is None or zc.authority == self._scene.zc.authority:
            return
        since_ms = zc.time_ms
        while self.authorities:
            earlier, earlier_ms = self.authorities[-1]
            gain_m = self._scene.graph.offset_m(earlier, zc.authority, _AUTHORITY_REACH_M)
            if gain_m is None:
                self.authorities.clear()
            elif gain_m < 0:
                break
            else:
                # An extension is no news that the train could need time for.
                since_ms = earlier_ms
                self.authorities.pop()
        if since_ms == zc.time_ms:
            self.last_imposed_ms = since_ms
        self.authorities.append((zc.authority, since_ms))
