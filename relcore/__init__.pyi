from . import components, display, growth, storage, uncertainty
from .errors import AnalysisError, InputError, RelcoreError
from .parameter_file.read import read_assessment

__version__: str

__all__ = [
    "AnalysisError",
    "InputError",
    "RelcoreError",
    "components",
    "display",
    "growth",
    "read_assessment",
    "storage",
    "uncertainty",
]
