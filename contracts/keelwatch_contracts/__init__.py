"""The messages that Keelwatch services exchange, and the subjects that carry them."""
