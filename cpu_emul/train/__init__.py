"""The physical truth: motion, brakes, wheels, doors, wires and a driver.
It imports nothing of the ATP, so that a shared mistake cannot hide itself.
"""
