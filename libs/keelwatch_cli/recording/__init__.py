"""Recording a watch, and playing it back through the real services."""
