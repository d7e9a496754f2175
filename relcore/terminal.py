"""What goes to standard error: progress, warnings and errors, always as plain text."""

import os
import sys
import traceback

from relcore import disk
from relcore.display.runs import printable
from relcore.errors import InputError, RelcoreError


def progress(text: str) -> None:
    # One write, so that the lines of builds that run side by side do not interleave.
    sys.stderr.write(printable(text) + "\n")
    sys.stderr.flush()


def warn(text: str) -> None:
    progress(f"Warning: {text}")


def complain(error: Exception, about: str = "") -> int:
    """Report an error, with no traceback unless asked for. Returns the exit status."""
    lead = f"Error in {about}: " if about else "Error: "
    if os.environ.get("RELCORE_TRACEBACK"):
        traceback.print_exception(error)
    if isinstance(error, OSError) and error.errno in disk.NO_ROOM:
        try:
            disk.require_temporary_space(error)
        except RelcoreError as cause:
            error = cause
    if isinstance(error, InputError):
        progress("\n".join(f"{lead}{problem}" for problem in error.problems))
    elif isinstance(error, RelcoreError | OSError):
        progress(f"{lead}{error}")
    elif isinstance(error, MemoryError):
        progress(f"{lead}Memory ran out. Close other programs, or build with --jobs 1.")
    else:
        advice = "This is a fault in relcore; `relcore --traceback ...` shows where."
        progress(f"{lead}{type(error).__name__}: {error}. {advice}")
    return error.exit_status if isinstance(error, RelcoreError) else 1
