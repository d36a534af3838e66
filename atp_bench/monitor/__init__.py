"""The safety monitor: compares the truth with the line's data and the outputs.
One invariant a file; it imports nothing of the ATP.
"""
