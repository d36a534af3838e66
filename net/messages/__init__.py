"""The typed messages, one module for each group of links.
Each module lists its kinds; `net.catalogue` gathers them.
"""
