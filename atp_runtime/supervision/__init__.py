"""The checks of motion that ask for a brake:
energy against every limit, restricted manual speed, rollback, reverse, moral time and NUDE.
"""
