"""The commercial figures of a cargo: quantities, where to stop, and ship against shore."""
