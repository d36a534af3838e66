"""The run in progress, seen and disturbed from another terminal:
the mailbox in its folder, how it is found, and what the run answers.
"""
