"""What `cabalidad methods` prints."""

from collections.abc import Sequence

from cabalidad.cli.terminal import wrapped
from cabalidad.common.language import Language
from cabalidad.common.options import as_toml, choices_of
from cabalidad.common.text import _, joined
from cabalidad.methods.framework.method import Catalogue
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.bibliography import narrative_citation


def print_catalogue(catalogue: Catalogue, translate: Language) -> None:
    for method in catalogue.values():
        print(f"{method.id}: {translate(method.title)}")
        print(wrapped(translate(joined(*map(narrative_citation, method.references), by="; ")), 2))
        print(wrapped(translate(_("Needs {data}.", data=method.needs.description)), 2))
        for name, field in method.options.model_fields.items():
            about = method.options.about(name)
            choices = choices_of(field.annotation)
            print(f"  {name}" if field.default is None else f"  {name} = {as_toml(field.default)}")
            one_of = _("One of: {choices}.", choices=", ".join(choices)) if choices else None
            unset = _("If not set: {origin}", origin=about.origin) if field.default is None else None
            print(wrapped(translate(joined(about.meaning, one_of, unset)), 6))
        print()


def print_applicability(runs: Sequence[MethodRun], translate: Language) -> None:
    for head, applied in ((_("The data allow:"), True), (_("The data do not allow:"), False)):
        chosen = [run for run in runs if run.applied == applied]
        if chosen:
            print(translate(head))
        for run in chosen:
            print(f"  {run.method.id}: {translate(run.method.title)}")
            if run.lacks:
                print(wrapped(translate(joined(*run.lacks)), 6))
