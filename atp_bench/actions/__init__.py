"""The words of scenarios and --event: faults, and the acts of driver and operator.
Most modules are a table of forms: `catalogue` joins them, and `grammar` parses by them.
"""
