"""The interlocking: it sets routes, and drives points, signals and platform doors.
It tells their states to the ZC and the train.
"""
