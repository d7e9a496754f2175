"""Choosing activities: the goals, the rules, and the search that proves a plan best.

Throughout, a batch of plans is a boolean array with a row per activity and a column per plan.
"""
