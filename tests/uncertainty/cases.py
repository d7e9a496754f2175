"""Small assessments written to disk, and brute force to check them against."""

import itertools
import json
import math
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import strategies as st

from relcore import read_assessment
from relcore.errors import InputError
from relcore.parameter_file.check import check
from relcore.uncertainty import assess
from relcore.uncertainty.maths.logic import Gate, Logic

Z95 = NormalDist().inv_cdf(0.95)


def write(folder, blocks=None, tree=None, factors=None, top_level=None, **settings):
    for key, name, content in (
        ("blocks", "blocks.csv", blocks),
        ("fault_tree", "tree.xml", tree),
        ("environment_factors", "factors.csv", factors),
    ):
        if content is not None:
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
            settings.setdefault(key, name)
    document = {
        "program": "Test",
        "period": "2026-Q4",
        "uncertainty": settings,
        **(top_level or {}),
    }
    path = folder / "assessment.yml"
    path.write_text(json.dumps(document, indent=1, ensure_ascii=False), encoding="utf-8")
    return path


def run(folder, **case):
    return assess(read_assessment(write(folder, **case)))


def refusal(folder, **case):
    """What `relcore check` says."""
    with pytest.raises(InputError) as error:
        check(read_assessment(write(folder, **case)))
    return str(error.value)


def warnings_of(result):
    return " ".join(warning.text for warning in result.warnings)


def rows(result, table):
    frame = result.tables[table].frame
    return frame.set_index(frame.columns[0])


def sigma(error_factor):
    return math.log(error_factor) / Z95


def element(tag, *children, **attributes):
    inner = "".join(x if isinstance(x, str) else f'<float value="{x!r}"/>' for x in children)
    written = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{tag}{written}>{inner}</{tag}>"


def uses(*names):
    return "".join(element("event", name=name) for name in names)


def gate(name, kind, *inputs, **attributes):
    return element("define-gate", element(kind, uses(*inputs), **attributes), name=name)


def events(**values):
    return "\n".join(element("define-basic-event", x, name=name) for name, x in values.items())


def lognormal(mean, error_factor):
    return element("lognormal-deviate", mean, error_factor, 0.95)


def model(*definitions):
    tree = element("define-fault-tree", "\n" + "\n".join(definitions) + "\n", name="FT")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<opsa-mef>\n{tree}\n</opsa-mef>\n'


def fails(logic, failed):
    state = {}
    for name in logic.names:
        if name not in logic.gates:
            state[name] = name in failed
            continue
        x, g = [state[i] for i in logic.inputs(name)], logic.gates[name]
        state[name] = {
            "and": all(x),
            "or": any(x),
            "not": not any(x),
            "nor": not any(x),
            "nand": not all(x),
            "xor": sum(x) % 2 == 1,
            "iff": x.count(False) % 2 == 0,
            "imply": x != [True, False],
            "atleast": sum(x) >= g.least,
            "cardinality": g.least <= sum(x) <= g.most,
        }[g.kind]
    return state[logic.top]


def failing_sets(logic):
    sizes = range(len(logic.events) + 1)
    subsets = (frozenset(x) for k in sizes for x in itertools.combinations(logic.events, k))
    return [failed for failed in subsets if fails(logic, failed)]


def enumerated(logic, failing, p):
    return sum(np.prod(np.where([x in s for x in logic.events], p, 1 - p)) for s in failing)


KINDS = ["and", "or"] * 4 + ["atleast", "atleast"]
NEGATIONS = ["not", "nand", "nor", "xor", "iff", "imply", "cardinality"]


def random_logic(rng, *, events=8, gates=9, kinds=KINDS + NEGATIONS, constants=False):
    """Gates that favour inputs not yet used, so that the top reaches most and some are shared."""
    names = [f"e{i}" for i in range(events)]
    found = {"yes": Gate("and", ()), "no": Gate("or", ())} if constants else {}
    names += found
    unused = set(names)
    for i in range(gates):
        kind = str(rng.choice(kinds))
        count = {"not": 1, "imply": 2}.get(kind, min(len(names), int(rng.integers(2, 5))))
        weights = np.array([5.0 if x in unused else 1.0 for x in names])
        inputs = rng.choice(names, count, replace=False, p=weights / weights.sum()).tolist()
        least = int(rng.integers(1, count + 1))
        found[f"g{i}"] = Gate(kind, tuple(inputs), least, int(rng.integers(least, count + 1)))
        names.append(f"g{i}")
        unused = (unused - set(inputs)) | {names[-1]}
    return Logic(names[-1], found)


generators = st.integers(0, 2**32).map(np.random.default_rng)
