"""The compiled state of a sum: a list of weighted states, each of which hands every operation on to the rest."""

from typing import Any, NamedTuple

from barrier._util.arrays import Indices
from barrier.objectives.state import add, gain, implements, rewind
from barrier.objectives.swaps import insert, loss, loss_beside, probe, remove


class Term(NamedTuple):
    weight: float
    part: Any
    rest: Any


class NoTerm(NamedTuple):
    """The end of the list."""

    nothing: float = 0.0


def summed(parts: list[tuple[float, Any]]) -> Term | NoTerm:
    return Term(*parts[0], summed(parts[1:])) if parts else NoTerm()


@implements(gain, Term)
def _gain(state: Term, element: int) -> float:
    return state.weight * gain(state.part, element) + gain(state.rest, element)


@implements(add, Term)
def _add(state: Term, element: int, position: int) -> None:
    add(state.part, element, position)
    add(state.rest, element, position)


@implements(rewind, Term)
def _rewind(state: Term, members: Indices, keep: int) -> None:
    rewind(state.part, members, keep)
    rewind(state.rest, members, keep)


@implements(insert, Term)
def _insert(state: Term, element: int) -> None:
    insert(state.part, element)
    insert(state.rest, element)


@implements(remove, Term)
def _remove(state: Term, member: int) -> None:
    remove(state.part, member)
    remove(state.rest, member)


@implements(loss, Term)
def _loss(state: Term, member: int) -> float:
    return state.weight * loss(state.part, member) + loss(state.rest, member)


@implements(probe, Term)
def _probe(state: Term, element: int, rivals: Indices) -> float:
    return state.weight * probe(state.part, element, rivals) + probe(state.rest, element, rivals)


@implements(loss_beside, Term)
def _loss_beside(state: Term, member: int, element: int) -> float:
    return state.weight * loss_beside(state.part, member, element) + loss_beside(state.rest, member, element)


@implements(gain, NoTerm)
@implements(loss, NoTerm)
def _zero(state: NoTerm, element: int) -> float:
    return 0.0


@implements(probe, NoTerm)
@implements(loss_beside, NoTerm)
def _zero_beside(state: NoTerm, element: int, other: object) -> float:
    return 0.0


@implements(insert, NoTerm)
@implements(remove, NoTerm)
def _stay(state: NoTerm, element: int) -> None:
    pass


@implements(add, NoTerm)
@implements(rewind, NoTerm)
def _stay_stacked(state: NoTerm, elements: object, position: int) -> None:
    pass
