"""Show the population of one search in another."""

from collections.abc import Callable, Sequence
from typing import Any

from metaheur.search._driver import Search


class MembersOf(Sequence[Any]):
    """The present members of a search on a sub-problem, each converted when it is asked for.

    Assign one to the `members` of the outer search, and its checkpoints have the population.
    """

    def __init__(self, search: Search, convert: Callable[[Any], Any]) -> None:
        self._search, self._convert = search, convert

    def __len__(self) -> int:
        return len(self._search.members)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        return self._convert(self._search.members[index])
