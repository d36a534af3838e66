"""The bench: builds projects, starts the nodes, injects faults, records and judges.
No vital decision depends on it. Only `atp_bench.api` is public; the rest may change.
"""
