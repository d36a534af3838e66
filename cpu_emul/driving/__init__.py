"""What the driver and the ATO share: how to follow the line's limits, and how to serve a call.
It imports nothing of the ATP, since the train depends on it.
"""
