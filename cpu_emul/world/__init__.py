"""What is true of the line: its lineside, its scripted trains and the operator's desk.
The `train` node holds it. Like the train, it imports nothing of the ATP.
"""
