"""Orders that a crew can follow, and what comes of them. `keelwatch.ApproachGuide` is the way in.

`orders.give_orders` is the whole law. The guide calls it for the ship, and `rehearsal` for each
simulated ship, so that what is predicted is what will be advised.
"""
