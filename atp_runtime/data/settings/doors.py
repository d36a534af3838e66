"""Platform doors and evacuation."""

from net.records import Record


class DoorSettings(Record):
    psd_status_validity_cycles: int
    psd_opening_command_validity_cycles: int
    evacuation_station_area_length_mm: int
    psd_parking_brake_latency_cycles: int
    """How long the train has to report the parking brake that unproven platform doors ask for."""
