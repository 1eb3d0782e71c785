"""Reaches areas in other stacks. What is found is kept for the run, so no area is visited more than once."""

from cabalidad.common.options import nearest
from cabalidad.common.text import Text, _
from cabalidad.methods.framework.scope import Scope
from cabalidad.study.stacks import Stack


def locate(scope: Scope, area: str) -> tuple[Stack, int] | None:
    """Gives an area's stack, and its row there."""

    def places() -> dict[str, tuple[Stack, int]]:
        return {name: (stack, row) for stack in scope.study.stacks for row, name in enumerate(stack.areas)}

    return scope.once("places", places).get(area)


def unknown_area(scope: Scope, option: str, area: str) -> Text:
    close = scope.once(("nearest", area), lambda: nearest(area.casefold(), scope.study.areas))
    return _(
        "The option {option} names {area}, which is not among the areas. The nearest is {nearest}.",
        option=option,
        area=area,
        nearest=close or "—",
    )
