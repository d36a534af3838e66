"""What makes two CPUs one vital computer: boot, interrupts, cycle timing,
the agreement on inputs and the merging of outputs.
"""
