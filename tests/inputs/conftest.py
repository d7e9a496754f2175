import pytest

from relcore.errors import InputError
from relcore.inputs.fields import Source
from relcore.inputs.reader import Reader
from relcore.inputs.schema import InputColumn, TableSchema
from relcore.parameter_file.settings import Assessment

USAGE = TableSchema(
    "components.usage",
    "",
    (
        InputColumn("part", "name", "", required=True),
        InputColumn("hours", "number", "", required=True, at_least=0, unit="hours"),
        InputColumn("failures", "count", "", required=True, synonyms=("removals",)),
        InputColumn("period", "period", ""),
        InputColumn("lot", "name", ""),
        InputColumn("cost", "number", "", at_least=0),
        InputColumn("date", "date", ""),
    ),
    identity=("part", "period", "lot"),
)


class Desk:
    """Writes files and reads them as a method would."""

    usage = USAGE

    def __init__(self, folder):
        self.folder = folder
        self.settings = {}

    def start(self):
        settings = {"program": "P", "period": "2026-Q4", "growth": {"test_failures": "f.csv"}}
        self.reader = Reader(Assessment.model_validate(settings | self.settings))
        return self.reader

    def source(self, content, name="t.csv", **options):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return Source.model_validate({"file": name, **options}, context={"folder": self.folder})

    def table(self, content, schema=USAGE, **options):
        sources = content if isinstance(content, list) else [self.source(content, **options)]
        return self.start().table(sources, schema)

    def read(self, content, schema=USAGE, **options):
        table = self.table(content, schema, **options)
        self.reader.finish()
        return table.frame

    def rows(self, content, **options):
        return self.read(content, **options)[["part", "hours", "failures"]].to_numpy().tolist()

    def problems(self):
        with pytest.raises(InputError) as caught:
            self.reader.finish()
        return caught.value.problems

    def refusal(self, content, schema=USAGE, **options):
        self.table(content, schema, **options)
        return "\n".join(map(str, self.problems()))

    def one_column(self, kind, cells, *, header="x", separator=",", source=None, **column):
        """A file with an id column and a column under test, with its schema and options."""
        column = InputColumn(column.pop("name", "x"), kind, "", **column)
        schema = TableSchema("a.b", "", (InputColumn("id", "name", "", required=True), column))
        lines = [f'r{n}{separator}"{cell}"' for n, cell in enumerate(cells)]
        return "\n".join([f'id{separator}"{header}"', *lines]), schema, source or {}

    def values(self, kind, cells, **more):
        text, schema, options = self.one_column(kind, cells, **more)
        return self.read(text, schema, **options).iloc[:, 1].tolist()

    def refused(self, kind, cells, **more):
        text, schema, options = self.one_column(kind, cells, **more)
        return self.refusal(text, schema, **options)

    @property
    def warnings(self):
        return "\n".join(warning.text for warning in self.reader.warnings)

    @property
    def left_out(self):
        return [(entry.rows, entry.lines, entry.reason) for entry in self.reader.rows_left_out]


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)
