"""The safety monitor: the judge, which takes no equipment's word and imports none of its logic.
`evidence` keeps what was true and who could have known it; `invariants` draws the conclusions.
"""
