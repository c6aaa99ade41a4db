"""Problem in, plan out. The names in `__all__` are Reparto's whole public Python API."""

from planner.checker import check
from planner.plan import Plan
from planner.problem import Problem
from planner.solver import solve

__all__ = ["Plan", "Problem", "check", "solve"]
