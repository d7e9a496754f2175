"""The parameter file that an edition keeps: every setting written out."""

from collections.abc import Callable
from typing import Any

import yaml

from relcore import __version__
from relcore.inputs.fields import File
from relcore.parameter_file.layers import unstated
from relcore.parameter_file.settings import Assessment
from relcore.parameter_file.yaml_text import NUMBER

_HEADING = "# Every setting as it was used. `defaults` lists those that the author did not state.\n"


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_text(self, text: str) -> yaml.Node:
        # Only double quotes keep the rarer line breaks and spaces as they are.
        style = None if text.isprintable() else '"'
        if NUMBER.match(text) or text.lower() in ("true", "false"):
            style = '"'
        return self.represent_scalar("tag:yaml.org,2002:str", str(text), style=style)


_Dumper.add_representer(str, _Dumper.represent_text)
_Dumper.add_multi_representer(str, _Dumper.represent_text)


def dump_resolved(assessment: Assessment, rename: Callable[[File], str]) -> str:
    """YAML that reads back as the same assessment, with each file at `rename(file)`."""
    settings = assessment.model_dump(mode="json", by_alias=True, context={"file": rename})
    settings["written_by"] = __version__
    settings["defaults"] = unstated(assessment)
    return _HEADING + yaml.dump(
        settings, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=1_000_000
    )
