"""Small assessments written to disk, and brute force to check them against."""

import itertools
import json
import math
from collections import Counter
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


def fork(event, **paths):
    each = (element("path", inner, state=state) for state, inner in paths.items())
    return element("fork", *each, **{"functional-event": event})


def collect(what):
    """A formula, or with a number or a deviate an expression."""
    formula = isinstance(what, str) and what.startswith(("<event", "<not"))
    return element("collect-formula" if formula else "collect-expression", what)


def ends(name):
    return element("sequence", name=name)


def event_tree(name, functional, first, **sequences):
    parts = [element("define-functional-event", name=x) for x in functional]
    parts += [element("define-sequence", inner, name=x) for x, inner in sequences.items()]
    return element("define-event-tree", *parts, element("initial-state", first), name=name)


def with_event_trees(fault_tree, *trees, start=""):
    """A whole file, whose initiating event I leads to the tree called Main."""
    begin = element("define-initiating-event", start, name="I", **{"event-tree": "Main"})
    return fault_tree.replace("</opsa-mef>", "\n".join([begin, *trees, "</opsa-mef>"]))


def random_event_trees(rng, *, by_formula):
    """Two linked trees, and each end state's probability by walking them in every state."""
    logic = random_logic(rng, events=6, gates=5, kinds=["and", "or"])
    p = dict(zip([f"e{i}" for i in range(6)], rng.uniform(0.05, 0.6, 6).tolist(), strict=True))

    def grown(functional, states):
        if not functional:
            return str(rng.choice(states))
        rest = [grown(functional[rng.integers(1, 3) :], states) for _ in range(2)]
        test = str(rng.choice(list(logic.gates))) if by_formula else rng.uniform(0.1, 0.9)
        return functional[0], test, *rest

    def written(node):
        if isinstance(node, str):
            return ends(node)
        name, test, good, bad = node
        tests = (element("not", uses(test)), uses(test)) if by_formula else (1 - test, test)
        success, failure = map(collect, tests)
        return fork(name, success=success + written(good), failure=failure + written(bad))

    main, linked = (
        grown(["F1", "F2", "F3"], ["OK", "Loss", "On"]),
        grown(["G1", "G2"], ["OK", "Late"]),
    )
    expected = Counter()

    def walk(node, failed, chance):
        if node == "On":
            walk(linked, failed, chance)
        elif isinstance(node, str):
            expected[node] += chance
        else:
            q = float(fails(Logic(node[1], logic.gates), failed)) if by_formula else node[1]
            walk(node[2], failed, chance * (1 - q))
            walk(node[3], failed, chance * q)

    for state in itertools.product([False, True], repeat=6):
        chance = math.prod(q if x else 1 - q for q, x in zip(p.values(), state, strict=True))
        walk(main, set(itertools.compress(p, state)), chance)
    gates = [gate(name, x.kind, *x.inputs) for name, x in logic.gates.items()]
    link = element("event-tree", name="Next")
    trees = (
        event_tree("Main", ["F1", "F2", "F3"], written(main), OK="", Loss="", On=link),
        event_tree("Next", ["G1", "G2"], written(linked), Late=""),
    )
    return with_event_trees(model(*gates, events(**p)), *trees), dict(expected)


def linked_programme(folder, failures=3, age=5, top_level=None, **settings):
    """A notional pump, stock and growth test. The stock's reliability is expit(4 − 0.2 age)."""
    tests = "".join(
        f"Dart,{x},1000000,{round(1e6 / (1 + math.exp(4 - 0.2 * x)))}\n" for x in range(1, 21)
    )
    files = {
        "parts.csv": "part,mtbf_estimate,cost\n00123,1000,50\n",
        "usage.csv": f"part,hours,failures\n00123,4000,{failures}\n",
        "tests.csv": f"product,age,tested,failed\n{tests}",
        "stock.csv": f"product,age,quantity\nDart,{age},100\n",
        "failures.csv": "hours\n" + "".join(f"{0.5 * i * i + i}\n" for i in range(1, 121)),
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    sections = {
        "components": {
            "parts": "parts.csv",
            "usage": "usage.csv",
            "estimator": "conjugate",
            "prior": {"spread": 1},
        },
        "storage": {"records": "tests.csv", "inventory": "stock.csv", "age_unit": "years"},
        "growth": {"test_failures": "failures.csv"},
    }
    settings = (
        {"samples": 4096} | ({} if "phases" in settings else {"mission_hours": 100}) | settings
    )
    return write(folder, top_level=sections | (top_level or {}), **settings)
