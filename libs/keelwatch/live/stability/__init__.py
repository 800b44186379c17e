"""The loading condition, from what is gauged and entered."""
