"""The calculations that follow a ship from moment to moment: messages in, state out.

This is the only part of the library that knows the contracts' messages. It still does no I/O, and
it is told the time, so a simulator or a test can drive it at any speed.
"""
