"""SciPy's special functions, imported on first use. `check`, and many models, need none."""

from typing import Any


def __getattr__(name: str) -> Any:
    if name.startswith("_"):
        raise AttributeError(name)
    from scipy import special

    return getattr(special, name)
