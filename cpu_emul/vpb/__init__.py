"""The VPB board: turns true wheel rotation and beacon passes into interrupts.
It answers the sensor test.
"""
