"""ETCS braking curves for a train and a target, with no run: `braking_curves` and `atp curves`."""

from atp_bench.curves.calculation import BrakingCurves, braking_curves

__all__ = ["BrakingCurves", "braking_curves"]
