"""The offline tool: reads and checks a project, and compiles what the nodes load.
Also the import of TTOBench tracks.
"""
