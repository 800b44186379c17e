"""cargo-planner: stows a tanker, and follows the work along the accepted plan."""
