"""The vital software that each of the four CPUs runs.
It is a step from inputs to outputs: no socket, clock, file, logger or chance.
"""
