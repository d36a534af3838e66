"""The bench: builds projects, starts the nodes, injects faults, records and judges.
No vital decision depends on it.
"""
