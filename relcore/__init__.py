"""Reproducible reliability and cost reports. The exports, in __init__.pyi, load lazily."""

import sys

import lazy_loader

from relcore.former_paths import FormerPaths

__version__ = "0.2.0"

sys.meta_path.append(FormerPaths())

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
