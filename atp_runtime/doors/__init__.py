"""Train doors, platform doors, end doors and evacuation:
when they may open, and the brakes that protect them.
"""
