"""One CPU of a VLE-2 board: the vital software, its storage and its LED.
Also the probe that shows its variables to the bench.
"""
