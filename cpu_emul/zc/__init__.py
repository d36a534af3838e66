"""The zone controllers: answer each location report
with an end of authority and the variants.
"""
