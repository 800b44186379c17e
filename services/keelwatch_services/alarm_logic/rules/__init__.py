"""The built-in rules, one small module for each topic."""
