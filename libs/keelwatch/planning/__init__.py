"""What every cargo planner shares. It knows masses and limits, and no kind of cargo.

A loading is a row of masses. `bounds` gives the verdict's limits in a form that is nearly linear
in them, `optimiser` finds masses that keep those limits, and `voyage` carries them to the arrival.
`ahead` judges what is left of a plan that is being followed.
"""
