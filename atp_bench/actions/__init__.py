"""The words of scenarios and --event: faults, and the acts of driver and operator.
Each module is a table of forms; `grammar` parses them.
"""
