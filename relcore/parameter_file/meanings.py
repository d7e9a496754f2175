"""What each setting means: the docstring under its field.

Pydantic can read these too, but does so on import, which every command would wait for.
"""

import ast
import inspect
from functools import cache
from itertools import pairwise

from relcore.inputs.fields import Section
from relcore.methods import RECORDS


@cache
def meanings(section: type) -> dict[str, str]:
    """By the key as it is written in a parameter file."""
    if not issubclass(section, Section):
        return {}
    found = {key: text for base in section.__bases__ for key, text in meanings(base).items()}
    if section.__name__ == "_Sections":
        return found | {method: record.meaning for method, record in RECORDS.items()}
    (definition,) = ast.parse(inspect.getsource(section)).body
    for pair in pairwise(ast.iter_child_nodes(definition)):
        match pair:
            case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))) if (
                name in section.model_fields
            ):
                found[section.model_fields[name].alias or name] = inspect.cleandoc(text)
    return found
