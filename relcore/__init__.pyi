from . import components, display, growth, monitoring, storage, uncertainty, wear
from .errors import AnalysisError, InputError, RelcoreError
from .parameter_file.read import make_assessment, read_assessment
from .report.from_python import build

__version__: str

__all__ = [
    "AnalysisError",
    "InputError",
    "RelcoreError",
    "build",
    "components",
    "display",
    "growth",
    "make_assessment",
    "monitoring",
    "read_assessment",
    "storage",
    "uncertainty",
    "wear",
]
