"""The envelope that contains the train on the track map:
how it is found, moved, realigned, remembered and lost.
"""
