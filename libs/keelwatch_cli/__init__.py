"""The command line and printed reports."""

import keelwatch_compat  # noqa: F401 - released names that have moved
