"""The mutation run of `scripts/mutate`: do the tests notice a small change to the vital software?

cosmic-ray makes the mutants. This package draws a sample of them, and picks the tests for each.
"""
