"""The live page of `atp run --watch`: what it shows of a run, the pace of that run,
and the server that only its owner's browser can use.
"""
