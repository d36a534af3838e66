"""Whether and how far the train may run: the states of trackside objects (variants),
and the end of authority in CBTC and in block mode.
"""
