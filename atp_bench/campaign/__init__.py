"""Fault campaigns: many seeded runs, what they reach, and the shrinking of those that fail.
Each run is an ordinary scenario, which `atp run` can play again.
"""
