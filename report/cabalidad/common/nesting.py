"""Which areas lie within which."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from cabalidad.common.text import Text, _, joined

_MOST_NAMED = 5


@dataclass(frozen=True)
class Nesting:
    parents: Mapping[str, str] = field(default_factory=dict)
    """The area just above each area. There are no cycles."""
    whole: str = ""

    @classmethod
    def of(cls, areas: Iterable[str], parents: Mapping[str, str], whole: str = "") -> "Nesting":
        """Puts under the whole all that has no parent. If none is named, an area above all others is the whole.

        The rows of tables without areas, which have the area "", are a part of nothing.
        """
        tops = sorted({*areas, *parents.values()} - {*parents, ""})
        if whole:
            return cls({**parents, **{top: whole for top in tops if top != whole}}, whole)
        return cls(parents, tops[0] if parents and len(tops) == 1 else "")

    @cached_property
    def children(self) -> dict[str, list[str]]:
        children: dict[str, list[str]] = {}
        for area, parent in sorted(self.parents.items()):
            children.setdefault(parent, []).append(area)
        return children

    def above(self, area: str) -> Iterator[str]:
        """Yields the area's parent, then that one's, and so on."""
        while area in self.parents:
            area = self.parents[area]
            yield area

    def parts(self, area: str, given: Collection[str]) -> list[str]:
        """Lists the largest areas within this one that are among those given, so that nobody is counted twice."""
        parts, waiting = [], list(self.children.get(area, ()))
        while waiting:
            if (part := waiting.pop()) in given:
                parts.append(part)
            else:
                waiting += self.children.get(part, ())
        return sorted(parts)

    def down_from(self, areas: Iterable[str]) -> set[str]:
        """Gives these areas and all that lie within them."""
        within, level = set(), set(areas)
        while level:
            within |= level
            level = {child for area in level for child in self.children.get(area, ())}
        return within

    def among(self, areas: Collection[str]) -> "Nesting":
        """Keeps only these areas, each under the nearest of them that is above it."""
        nearest = {area: next((region for region in self.above(area) if region in areas), "") for area in sorted(areas)}
        parents = {area: parent for area, parent in nearest.items() if parent}
        return Nesting(parents, self.whole if self.whole in areas else "")


def some_of(areas: Sequence[str]) -> Text:
    """Names a few areas, and counts the rest."""
    named = joined(*areas[:_MOST_NAMED], by=", ")
    rest = len(areas) - _MOST_NAMED
    return _("{areas} and {count:,.0f} more", areas=named, count=rest) if rest > 0 else named
