"""What an objective tells the bounds about itself."""


class Relaxation:
    """A description of an objective from which cuts can be made."""
