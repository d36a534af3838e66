"""The interlocking: routes, points, signals and platform doors.
It tells their states to the ZC, the train and the track.
"""
