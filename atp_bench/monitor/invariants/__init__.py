"""Each invariant, in a file of its name.
The other files hold a part of `limits` or of `progress`.
"""
