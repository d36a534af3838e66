"""The loops that run one node: in the bench's process, in lockstep, or in real time.
All of a node's I/O is here.
"""
