"""A notional fleet of three parts, and editions of it without chapters, which are quick to make."""

import json

import yaml

from relcore.editions import software, store
from relcore.editions.edition import Edition
from relcore.editions.manifest import MANIFEST, hashes, read_manifest
from relcore.editions.snapshot import snapshot
from relcore.parameter_file.read import read_assessment
from relcore.result_files import write_result
from relcore.results import Headline, Result

PARTS = "part,mtbf_estimate,cost\nPump,500,1000\nValve,2000,300\nRadar,250,9000\n"
USAGE = """part,period,hours,failures
Pump,2026-Q2,1000,3
Valve,2026-Q2,1000,0
Radar,2026-Q2,1000,5
Pump,2026-Q3,1200,1
Valve,2026-Q3,1200,1
Radar,2026-Q3,1200,4
Pump,2026-Q4,900,4
Valve,2026-Q4,900,0
Radar,2026-Q4,900,9
"""


def write_fleet(folder, *, parts=PARTS, usage=USAGE, components=None, **settings):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "parts.csv").write_text(parts, encoding="utf-8")
    (folder / "usage.csv").write_text(usage, encoding="utf-8")
    section = {"parts": "parts.csv", "usage": "usage.csv", **(components or {})}
    tree = {"program": "Fleet", "period": "2026-Q4", "components": section}
    tree |= {key: str(value) if key == "previous" else value for key, value in settings.items()}
    (folder / "fleet.yml").write_text(yaml.safe_dump(tree, sort_keys=False), encoding="utf-8")
    return folder / "fleet.yml"


def compute(edition):
    from relcore.editions.comparison.method_change import change_computations

    for computation in edition.computations() + change_computations(edition):
        computation.run()


def pretend(edition, value=1.0, **headline):
    """Stand-in results, for tests of the store, which never looks at how they came about."""
    figure = Headline(**{"key": "cost", "label": "Cost", "value": value, **headline})
    for computation in edition.computations():
        result = Result(
            method=computation.method, finding="", summary={}, tables={}, headlines=(figure,)
        )
        write_result(result, computation.target)


def issue(parameter_file, out, fill=pretend, *, draft=False):
    """The steps of a build, less the chapters."""
    assessment = read_assessment(parameter_file)
    with store.staging(out) as folder:
        snapshot(assessment, folder)
        key = store.fingerprint(folder)
        if not draft and (found := store.find(out, assessment, key)):
            return found
        fill(Edition(folder))
        (folder / "index.html").write_text("<!doctype html><title>Report</title>")
        return store.publish(folder, out, key, draft=draft)


def replace_in(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8", newline="")


def edit_json(path, change):
    contents = json.loads(path.read_bytes())
    change(contents)
    path.write_text(json.dumps(contents))


def rewrite_manifest(edition, **more):
    """Make the manifest match the files again, as someone hiding a change would."""
    files = {name: sha for name, sha in hashes(edition).items() if name != MANIFEST}
    edit_json(edition / MANIFEST, lambda manifest: manifest.update(files=files, **more))


def claim_other_software(edition, **versions):
    """As if made with other libraries or by another release, in a manifest that holds together."""
    manifest = read_manifest(edition)
    code, versions = manifest.code, manifest.versions | (versions or {"numpy": "1.0"})
    if versions["relcore"] != manifest.versions["relcore"]:
        (edition / software.SOURCE).write_text("the source of another release")
        code = hashes(edition)[software.SOURCE]
    digest = software.digest_of(code, manifest.machine, versions)
    rewrite_manifest(edition, versions=versions, code=code, software=digest)


def editions_in(out):
    found = [path.relative_to(out) for path in out.glob("*/*/*")]
    return sorted(path.as_posix() for path in found if path.parts[0] != ".cache")
