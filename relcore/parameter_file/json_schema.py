"""The parameter file's JSON Schema, by which an editor completes and checks it."""

from typing import Any, cast

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from relcore.inputs.fields import Source, as_list
from relcore.methods import METHODS
from relcore.parameter_file.meanings import meanings
from relcore.parameter_file.report_settings import LoggedAssumption, OwnChapter
from relcore.parameter_file.settings import SCENARIO_KEYS, Assessment

EXTENDS = "Another parameter file. This one then states only what differs from it."
DEFAULTS = "Written in an edition's own parameter file: the keys that the author did not state."

_MAY_BE_TEXT = (Source, OwnChapter, LoggedAssumption)


class _AsWritten(GenerateJsonSchema):
    """Describes what may be written, where pydantic would describe what it becomes."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def str_schema(self, schema: core_schema.StringSchema) -> JsonSchemaValue:
        # An editor takes 2026.10 for a number and NO for false. We take both as text.
        return super().str_schema(schema) | {"type": ["string", "number", "boolean"]}

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        inner = super().function_before_schema(schema)
        if schema["function"]["function"] is as_list:
            return {"anyOf": [inner["items"], inner]}
        return inner

    def dict_schema(self, schema: core_schema.DictSchema) -> JsonSchemaValue:
        mapping = super().dict_schema(schema)
        mapping.pop("propertyNames", None)
        if isinstance(values := mapping.get("additionalProperties"), dict):
            mapping["additionalProperties"] = _or_null(values)
        return mapping

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        section = super().model_schema(schema)
        # A file that extends another may leave out any key, or remove it with null.
        section.pop("required", None)
        for key, text in meanings(cast(type, schema["cls"])).items():
            section["properties"][key]["description"] = text
        section["properties"] = {k: _or_null(v) for k, v in section["properties"].items()}
        if schema["cls"] in _MAY_BE_TEXT:
            section["type"] = ["object", "string"]
        return section


def _or_null(schema: dict[str, Any]) -> dict[str, Any]:
    notes = {key: schema[key] for key in ("description", "default") if key in schema}
    if "description" in notes:
        notes["description"] = " ".join(notes["description"].split())
    rest = {key: value for key, value in schema.items() if key not in notes}
    options = rest["anyOf"] if list(rest) == ["anyOf"] else [rest]
    null = {"type": "null"}
    return notes | {"anyOf": [option for option in options if option != null] + [null]}


def json_schema() -> dict[str, Any]:
    schema = Assessment.model_json_schema(schema_generator=_AsWritten)
    keys = schema["properties"]
    keys["extends"] = {"description": EXTENDS, "type": "string"}
    keys["defaults"] = {"description": DEFAULTS, "type": "array", "items": {"type": "string"}}
    keys["written_by"] = {"description": "The release that stored this file.", "type": "string"}
    keys["scenarios"]["anyOf"][0]["additionalProperties"] = {
        "type": ["object", "null"],
        "properties": {key: {"$ref": f"#/properties/{key}"} for key in SCENARIO_KEYS},
        "additionalProperties": False,
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **schema,
        "title": "relcore parameter file",
        "description": "An assessment: a programme, a period, and the methods to apply.",
        "if": {"required": ["extends"]},
        "else": {
            "required": ["program", "period"],
            "anyOf": [{"required": [method]} for method in METHODS],
        },
    }
