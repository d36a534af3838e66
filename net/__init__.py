"""What travels between the nodes: messages, check words, frames, freshness and transports.
It imports nothing else of ours.
"""
