"""ETCS speed and distance monitoring, baseline 3.4.0. Positions grow in the running direction.
Curves are in floats and SI units; all that is stored, counted or recorded is in whole mm.
"""
