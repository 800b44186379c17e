"""The command line and printed reports."""
