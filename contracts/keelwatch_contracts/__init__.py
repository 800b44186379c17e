"""The messages that Keelwatch services exchange, and the subjects that carry them."""

import keelwatch_compat  # noqa: F401 - released names that have moved
