"""The services. None imports another: they share only subjects on the bus."""

import keelwatch_compat  # noqa: F401 - released names that have moved
