"""The vital data: data plug, settings, track map and configured inputs.
Also their check words, and the comparison of versions between the CPUs.
"""
