"""Received messages: checked, dated by loop hours, and restrictive once too old.
Also the logical inputs that the project derives from them.
"""
