"""The work that the rules and `barrier run` do, as plain functions."""
