"""ATPsetting: the project's vital parameters, one record for each area.
A field's name ends in its unit; typical values are in configs/settings.
"""
