"""The JSON Schemas of configs/schemas. `python -m tests.editor_schemas` writes them."""

import json

from pydantic.json_schema import GenerateJsonSchema

import configs
from atp_bench.offline.source import ProjectSource
from atp_bench.scenario.tables import ScenarioTable
from atp_bench.text_files import read_toml
from atp_runtime.data.offline import LogicalInputs
from net.fields import field_names

_JSON_TYPES = {bool: "boolean", int: "integer", str: "string"}
_BOUNDS = ("ge", "gt", "le", "lt")


class _AsWritten(GenerateJsonSchema):
    """TOML has no null, and a model's defaults and bounds are in units that no file uses."""

    def nullable_schema(self, schema):
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema):
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema):
        return False

    def model_schema(self, schema):
        table = super().model_schema(schema) | {"additionalProperties": False}
        for field in table["properties"].values():
            for bound in _BOUNDS:
                field.pop(bound, None)
        return table


def _shape(typical):
    """The settings have no model: their typical values show their keys and types."""
    if isinstance(typical, dict):
        properties = {key: _shape(value) for key, value in typical.items()}
        return {"type": "object", "properties": properties, "additionalProperties": False}
    if isinstance(typical, list):
        return {"type": "array", "items": _shape(typical[0])}
    return {"type": _JSON_TYPES[type(typical)]}


def _schema(model, title):
    schema = model.model_json_schema(schema_generator=_AsWritten)
    typical = {path.stem: read_toml(path) for path in sorted(configs.SETTINGS.glob("*.toml"))}
    schema["properties"]["settings"] = _shape(typical)
    return {"$schema": _AsWritten.schema_dialect, **schema, "title": title}


def texts():
    project = _schema(ProjectSource, "A project of atp-runtime")
    # The default train supplies what a project leaves out.
    project["required"].remove("train")
    del project["$defs"]["TrainSource"]["required"]
    project["properties"]["inputs"]["propertyNames"] = {"enum": list(field_names(LogicalInputs))}
    schemas = {"project": project, "scenario": _schema(ScenarioTable, "A scenario of atp-runtime")}
    return {
        configs.SCHEMAS / f"{name}.schema.json": json.dumps(schema, indent=2) + "\n"
        for name, schema in schemas.items()
    }


if __name__ == "__main__":
    for path, text in texts().items():
        path.write_text(text)
