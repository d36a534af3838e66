"""What the nodes show of themselves, as named signals:
live, in the MCAP recording, and exported as CSV.
"""
