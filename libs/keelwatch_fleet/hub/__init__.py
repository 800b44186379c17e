"""The fleet's hub ashore: ordinary NATS, and what sets it up."""
