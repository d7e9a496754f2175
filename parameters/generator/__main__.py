"""Write the example's tables again: python -m parameters.generator [FOLDER]."""

import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from relcore.methods import METHODS


def write(folder: Path) -> None:
    # The methods that draw on the fleet have their tables among its own.
    for method in (m for m in METHODS if find_spec(f"parameters.generator.{m}")):
        (folder / method).mkdir(parents=True, exist_ok=True)
        import_module(f"parameters.generator.{method}").write(folder / method)


if __name__ == "__main__":
    write(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "example")
