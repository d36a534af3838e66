"""What the judge knows: the world, the faults, and the frames as they were delivered.
Nothing here reports a violation.
"""
