"""The last chapters: the limits, and what the office should do."""

from cabalidad.common.text import _, joined
from cabalidad.publishing.conclusions.outlook import Limit, Remedy
from cabalidad.publishing.document import Bullets, Section
from cabalidad.publishing.paper.draft import Draft
from cabalidad.publishing.paper.sentences import outlook


def limits(draft: Draft) -> Section:
    items = [outlook.limit_in_full(limit) for limit in draft.conclusions.all(Limit)]
    return Section(_("Limits"), [Bullets(items)] if items else [], key="limits")


def what_to_do(draft: Draft) -> Section:
    items = [joined(*outlook.remedy(remedy)) for remedy in draft.conclusions.all(Remedy)]
    return Section(_("What the office should do"), [Bullets(items, style="numbered")] if items else [], key="remedies")
