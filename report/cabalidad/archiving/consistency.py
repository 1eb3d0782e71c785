"""Holds an archive's manifest against the rest of it, which catches an edit after which the lists were made to fit."""

import re
from dataclasses import replace

from cabalidad.archiving import layout
from cabalidad.archiving.bag import INFO, Bag
from cabalidad.archiving.opening import inputs_in
from cabalidad.common.text import Text, _
from cabalidad.publishing.destination import PAGE, TECHNICAL
from cabalidad.publishing.manifest import MANIFEST, Manifest
from cabalidad.study.study import Study

_PAGES = [f"data/{layout.OUTPUTS}{name}" for name in (PAGE, TECHNICAL)]
_HEAD_BYTES = 2**20


def contradictions(bag: Bag, manifest: Manifest, study: Study) -> list[Text]:
    return _other_hashes(bag, manifest) or [*_other_inputs(bag, manifest, study), *_other_claims(bag, manifest, study)]


def _other_hashes(bag: Bag, manifest: Manifest) -> list[Text]:
    return [
        _("{name} was altered: its hash is not the one in {manifest}.", name=folder + name, manifest=MANIFEST)
        for folder, hashes in ((f"data/{layout.INPUTS}", manifest.inputs), (f"data/{layout.OUTPUTS}", manifest.outputs))
        for name in sorted({*hashes, *bag.names(folder)})
        if hashes.get(name) != bag.digest(folder + name)
    ]


def _other_inputs(bag: Bag, manifest: Manifest, study: Study) -> list[Text]:
    # With every archived file, since this release may pass over one that an earlier release used.
    kept = bag.names(f"data/{layout.INPUTS}")
    of_records = {name: digest for name, digest in study.records.hashes.items() if name not in kept}
    records = replace(study.records, hashes=of_records)
    fingerprint = replace(study, files=tuple(inputs_in(bag)), records=records).fingerprint
    if fingerprint == manifest.fingerprint and of_records == manifest.records:
        return []
    return [_("The archived inputs do not have the fingerprint that is in {manifest}.", manifest=MANIFEST)]


def _other_claims(bag: Bag, manifest: Manifest, study: Study) -> list[Text]:
    """Holds the release and the fingerprint that the archive's files name against the manifest.

    An earlier release is allowed some differences, so the manifest's word alone does not say which made it.
    """
    release = manifest.software.get("cabalidad", "")
    claims = [(INFO, r"Bag-Software-Agent: Cabalidad (\S+)", release)]
    if not study.settings.report.template:
        for page in _PAGES:
            claims += [
                (page, r'<meta name="generator" content="Cabalidad ([^"]+)">', release),
                (page, r'<meta name="keywords" content="sha256:([^"]+)">', manifest.fingerprint),
            ]
    return [
        _(
            "{name} says {found}, but {manifest} says {recorded}.",
            name=name,
            found=found[1],
            manifest=MANIFEST,
            recorded=recorded,
        )
        for name, pattern, recorded in claims
        if (found := re.search(pattern, _head(bag, name))) and found[1] != recorded
    ]


def _head(bag: Bag, name: str) -> str:
    if name not in bag.names():
        return ""
    with bag.open(name) as file:
        return file.read(_HEAD_BYTES).decode(errors="replace")
