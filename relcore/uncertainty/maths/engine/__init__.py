"""Exact probability of a fault tree: simplify, split into modules, build decision diagrams."""
