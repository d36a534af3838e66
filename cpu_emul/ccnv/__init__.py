"""The non-vital computer of a core: relays its frames, elects the master with its twin,
and drives the train in automatic mode.
"""
