"""What `scripts/benchmark` measures: speed, load, growth and start-up, each beside a baseline.

It is no part of the wheel, and no part of the product imports it.
"""
