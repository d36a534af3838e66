"""`atp replay`: each CPU is run again alone from its recorded journal,
and what it puts out is compared with what it put out then.
"""
