"""The atp command, one module for each group of subcommands.
Heavy imports wait until a subcommand needs them.
"""
