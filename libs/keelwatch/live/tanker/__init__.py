"""A tanker's cargo plan as messages, and the work against it."""
