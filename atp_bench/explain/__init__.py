"""Why the train braked, or stands: the chain from an action to the rule that fired.
It is read from the recording alone. reasons.toml holds what follows from what.
"""
