"""Nodes that the bench does not start itself, as under docker-compose:
the supervisor of each, and the bench's dealings with the supervisors.
"""
