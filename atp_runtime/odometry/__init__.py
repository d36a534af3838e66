"""From cogs, sensors, radar and beacons to bounds on the train's motion.
Also the wheel's calibration.
"""
