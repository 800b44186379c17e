"""Bulk cargo: the choice of holds, the tonnes in each, and the order of the pours.

choice.choose_holds({"1": 9000, "2": 12_000, "3": 12_000}, cargo_t=20_000)
planner.plan_holds(booklet, read_hold_limits(booklet), arrival, order)
"""
