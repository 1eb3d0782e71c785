"""What `cabalidad methods` prints."""

from collections.abc import Sequence

from cabalidad.cli.terminal import wrapped
from cabalidad.common.language import Language
from cabalidad.common.options import as_toml, choices_of
from cabalidad.common.text import _, joined
from cabalidad.methods.framework.method import Catalogue
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.bibliography import narrative_citation


def print_catalogue(catalogue: Catalogue, say: Language) -> None:
    for method in catalogue.values():
        print(f"{method.id}: {say(method.title)}")
        print(wrapped(say(joined(*map(narrative_citation, method.references), by="; ")), 2))
        print(wrapped(say(_("Needs {data}.", data=method.needs.description)), 2))
        for name, field in method.options.model_fields.items():
            about = method.options.about(name)
            choices = choices_of(field.annotation)
            print(f"  {name}" if field.default is None else f"  {name} = {as_toml(field.default)}")
            one_of = _("One of: {choices}.", choices=", ".join(choices)) if choices else None
            unset = _("If not set: {origin}", origin=about.origin) if field.default is None else None
            print(wrapped(say(joined(about.meaning, one_of, unset)), 6))
        print()


def print_applicability(runs: Sequence[MethodRun], say: Language) -> None:
    for head, applied in ((_("The data allow:"), True), (_("The data do not allow:"), False)):
        own = [run for run in runs if run.applied == applied]
        if own:
            print(say(head))
        for run in own:
            print(f"  {run.method.id}: {say(run.method.title)}")
            if run.lacks:
                print(wrapped(say(joined(*run.lacks)), 6))
