"""Swap states."""


def swap_states(*arguments: object) -> None:
    return None
