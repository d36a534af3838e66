"""A small zone controller, written from docs/protocol.md alone: it imports nothing of atp-runtime.

    atp run --outside zc --out runs/mine &
    python examples/zc.py runs/mine/outside/zc.json

It serves one train, on a line without points: authority reaches to the first signal at danger, or
to the end of the track.
"""

import json
import os
import struct
import sys
import time
from pathlib import Path

import crcmod
import msgpack
import zmq

HEADER = struct.Struct(">BBHH")
CHECK_WORDS = [
    crcmod.mkCrcFun(polynomial, initCrc=0, rev=True, xorOut=0xFFFFFFFF)
    for polynomial in (0x11EDC6F41, 0x1F4ACFB13)
]
ATP, CC, ZC, CBI = 24, 27, 30, 60
ZC_REPORT, LOCATION_REPORT, INTERLOCKING_STATUS, ZONE_STATUS = 20, 64, 120, 121
HELLO, START, DONE = b"\x00", b"\x01", b"\x06"
UP = 1

TICK_MS = 336
VALIDITY_TICKS = 11
HALF_METRE_MM = 500
CLEARANCE_MM = 1000
REPORT_LAG_MM = 100_000
"""A signal that the train has just passed may be this far ahead of its reported head."""
PATIENCE_S = 120


def check_words(content):
    return b"".join(crc(content).to_bytes(4) for crc in CHECK_WORDS)


def make_frame(kind, source, destination, message):
    content = HEADER.pack(1, kind, source, destination) + msgpack.packb(message)
    return content + check_words(content)


def open_frame(frame):
    """Its kind, source, destination and message. Raises ValueError."""
    content = frame[:-8]
    if len(content) <= HEADER.size or frame[-8:] != check_words(content) or content[0] != 1:
        raise ValueError("not a sound vital frame")
    return *HEADER.unpack_from(content)[1:], msgpack.unpackb(content[HEADER.size :])


class ZoneController:
    """The logic, without I/O."""

    def __init__(self, handout):
        self.blocks = {block["id"]: block for block in handout["blocks"]}
        self.own_address = ZC << 8 | min(area["id"] for area in handout["areas"])
        self.cbi_address = CBI << 8 | min(block["cbi"] for block in handout["blocks"])
        self.horizon_mm = handout["settings"]["authority"]["eoa_max_distance_mm"] * 9 // 10
        self.sections, self.passed_signals, self.memory = {}, [], None
        self.status_made_at = -1
        self.authority = None
        self.rejected_frames = 0

    def tick(self, now_ms, frames):
        """Takes the frames since the last tick, and gives (receiver, frame) pairs."""
        hour, reports = now_ms // TICK_MS, {}
        for frame in frames:
            try:
                kind, source, destination, message = open_frame(frame)
                match kind, source >> 8, destination >> 8:
                    case found if found == (INTERLOCKING_STATUS, CBI, ZC):
                        self.hear_interlocking(hour, message)
                    case found if found == (LOCATION_REPORT, ATP, ZC):
                        reports[source, destination] = message
                    case _:
                        raise ValueError("not for a ZC")
            except ValueError:
                self.rejected_frames += 1
        status = make_frame(
            ZONE_STATUS, self.own_address, self.cbi_address, [hour, [], self.memory]
        )
        sent = [("cbi", status)]
        # Without the interlocking's word, silence is the safe answer: the authority then expires.
        if self.status_made_at >= max(0, hour - VALIDITY_TICKS):
            for (_, asked), report in reports.items():
                frame = make_frame(ZC_REPORT, asked, CC << 8 | report[0], self.answer(hour, report))
                sent += [("end1.ccnv", frame), ("end2.ccnv", frame)]
        return sent

    def sample(self, now_ms):
        """What the safety monitor needs to know of a ZC."""
        position_m = None
        if self.authority:
            position_m = self.blocks[self.authority[0]]["chainage_mm"] / 1000 + self.authority[1]
        return [now_ms, self.authority, position_m, [], self.rejected_frames, [], None]

    def hear_interlocking(self, hour, status):
        _, echo, sections, passed_signals, memory = status
        if not max(self.status_made_at, hour - VALIDITY_TICKS) <= echo <= hour:
            raise ValueError("old")
        # A section that is no longer listed has become restrictive, and the train must hear so.
        self.sections = dict.fromkeys(self.sections, b"\x00") | dict(sections)
        self.status_made_at, self.passed_signals, self.memory = echo, passed_signals, memory

    def answer(self, hour, report):
        _, (cab, direction, block, half_metres, _), _, _, localized, *_, loop_hour, _ = report
        eoa = None
        if localized:
            block, half_metres = self.end_of_authority(block, half_metres, direction)
            self.authority = [block, half_metres / 2, direction]
            eoa = [block, half_metres, hour]
        variants = [[section, bits, self.status_made_at] for section, bits in self.sections.items()]
        return [loop_hour, hour, cab, eoa, eoa, variants]

    def end_of_authority(self, block_id, half_metres, direction):
        at_mm, run_mm = half_metres * HALF_METRE_MM, 0
        while True:
            block = self.blocks[block_id]
            room_mm = block["length_mm"] - at_mm if direction == UP else at_mm
            ways = block["up" if direction == UP else "down"]["connections"]
            plain_track = len(ways) == 1 and not ways[0]["variant"] and not ways[0]["pole"]
            limits_mm = [self.horizon_mm - run_mm]
            if not plain_track:
                limits_mm.append(max(0, room_mm - CLEARANCE_MM))
            for signal in block["signals"]:
                ahead_mm = (signal["abscissa_mm"] - at_mm) * direction
                facing = signal["direction"] == direction and ahead_mm >= 0
                if facing and not self.may_pass(signal, run_mm + ahead_mm):
                    limits_mm.append(ahead_mm)
            if min(limits_mm) <= room_mm:
                end_mm = at_mm + direction * min(limits_mm)
                return block_id, direction * (direction * end_mm // HALF_METRE_MM)  # Rounded short.
            block_id, run_mm = ways[0]["block"], run_mm + room_mm
            at_mm = 0 if direction == UP else self.blocks[block_id]["length_mm"]

    def may_pass(self, signal, distance_mm):
        variant = signal["variant"]
        bits = int.from_bytes(self.sections.get(variant["section"], b""), "little")
        just_passed = signal["id"] in self.passed_signals and distance_mm <= REPORT_LAG_MM
        return just_passed or bits >> variant["section_index"] & 1


def dial(context, kind, endpoint, *, queue):
    socket = context.socket(kind)
    socket.linger, socket.immediate = 0, not queue
    socket.connect(endpoint)
    return socket


def send(socket, message):
    if socket.poll(0, zmq.POLLOUT):
        socket.send(message)


def play(handout_file):
    handout = json.loads(handout_file.read_text())
    controller = ZoneController(handout)
    context = zmq.Context()
    inlet = context.socket(zmq.PULL)
    for endpoint in handout["listen"]:
        inlet.bind(endpoint)
    outlets = {
        receiver: dial(context, zmq.PUSH, endpoint, queue=False)
        for receiver, endpoint in handout["send"].items()
    }
    bench = dial(context, zmq.DEALER, handout["bench"], queue=True)
    send(bench, HELLO + msgpack.packb(["zc", os.getpid()]))
    if not bench.poll(PATIENCE_S * 1000) or (start := bench.recv())[:1] != START:
        sys.exit("the bench did not start the run")
    epoch_ns = msgpack.unpackb(start[1:])[2]
    while handout_file.exists():
        now_ms = max(0, (time.monotonic_ns() - epoch_ns) // 1_000_000)
        frames = []
        while inlet.poll(0):
            frames += msgpack.unpackb(inlet.recv())[1]
        for receiver, frame in controller.tick(now_ms, frames):
            send(outlets[receiver], msgpack.packb(["zc", [frame]]))
        send(bench, DONE + msgpack.packb([0, [], [msgpack.packb(controller.sample(now_ms))]]))
        time.sleep((TICK_MS - now_ms % TICK_MS) / 1000)


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    handout_file, deadline_s = Path(sys.argv[1]), time.monotonic() + PATIENCE_S
    while not handout_file.exists():
        if time.monotonic() > deadline_s:
            sys.exit(f"{handout_file}: no run has written it in {PATIENCE_S} s")
        time.sleep(0.1)
    play(handout_file)


if __name__ == "__main__":
    main()
