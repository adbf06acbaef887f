"""The parts of Barrier-Search."""
