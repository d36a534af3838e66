"""`atp headway`: the least headway at which no follower is slowed, and what it is made of.
It is measured with runs of two trains, against the journey of a train that is alone.
"""
