"""One run: its folder, its processes and its clock in each mode,
and the summary that it ends with.
"""
