"""Scenario files: their events, conditions and expectations,
and the tracking of these through a run.
"""
