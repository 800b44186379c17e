"""The list watch: mean list, its causes, and the reserve against liquid cargo."""
