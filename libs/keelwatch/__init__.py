"""Naval architecture for cargo safety, as a plain library: no bus, no clock, no event loop.

x runs forward from the aft perpendicular, y to starboard and z up from the baseline. Heel is
positive to starboard. Trim is forward draft minus aft draft, so negative by the stern.
"""
