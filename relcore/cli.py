"""The `relcore` command. Each command imports what it needs, so that --help and check are quick."""

import gc
import io
import json
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from relcore import __version__
from relcore.errors import RelcoreError
from relcore.report.running.processes import cores, one_thread_each
from relcore.terminal import complain, progress, warn

app = typer.Typer(
    help="Turn a parameter file and its tables into a reproducible reliability and cost report.",
    epilog="Exit status: 0 done; 1 verification or an analysis failed; 2 bad input or usage.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)

ParameterFile = Annotated[Path, typer.Argument(metavar="PARAMS", help="A parameter file (YAML).")]
Editions = Annotated[Path, typer.Option(metavar="DIR", help="The folder of editions.")]
Overrides = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a setting, such as seed=2."),
]


def _version(asked: bool) -> None:
    if asked:
        print(f"relcore {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
    tracebacks: Annotated[
        bool, typer.Option("--traceback", help="Show the traceback of any error.")
    ] = False,
) -> None:
    if tracebacks:
        os.environ["RELCORE_TRACEBACK"] = "1"


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write it.")],
    spreadsheet: Annotated[
        bool, typer.Option("--spreadsheet", help="Put the tables in one workbook, a sheet each.")
    ] = False,
) -> None:
    """Write a small working assessment of every method, to edit."""
    from relcore import starter

    starter.init(folder, spreadsheet=spreadsheet)
    print(folder / "assessment.yml")


@app.command()
def check(
    parameter_file: ParameterFile, overrides: Overrides = None, out: Editions = Path("reports")
) -> None:
    """Read everything, say which column became what, and list every problem at once."""
    from relcore.editions.snapshot import with_previous
    from relcore.once import sharing_between_methods
    from relcore.parameter_file.read import read_assessment
    from relcore.report.checks import check_everything

    assessment = read_assessment(parameter_file, overrides=overrides or ())
    with sharing_between_methods(assessment):
        checked = check_everything(with_previous(assessment, out))
    for line in checked.columns:
        progress(line)
    for warning in checked.of_tables + checked.of_edition:
        warn(warning.text)
    progress(f"{parameter_file} is ready to build")


@app.command()
def compute(
    parameter_file: ParameterFile,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write DIR/<method>/.")],
    overrides: Overrides = None,
) -> None:
    """Write the numbers only: each method's summary.json and CSV tables."""
    from relcore.compute import compute
    from relcore.parameter_file.read import read_assessment

    compute(read_assessment(parameter_file, overrides=overrides or ()), out)


@app.command()
def build(
    parameter_files: Annotated[
        list[Path], typer.Argument(metavar="PARAMS...", help="One or more parameter files.")
    ],
    out: Editions = Path("reports"),
    jobs: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Processes at once; by default one a core."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Build on this Dask cluster.")
    ] = None,
    no_cache: Annotated[bool, typer.Option("--no-cache", help="Reuse no earlier work.")] = False,
    draft: Annotated[
        bool, typer.Option("--draft", help="Replace the period's draft; --set implies this.")
    ] = False,
    overrides: Overrides = None,
) -> None:
    """Build one edition per parameter file, and print each one's folder."""
    from relcore.report.build import Options
    from relcore.report.portfolio import build_all

    changed = tuple(overrides or ())
    options = Options(out, jobs or cores(), not no_cache, draft or bool(changed), changed)
    raise typer.Exit(build_all(parameter_files, options, scheduler))


@app.command()
def verify(
    edition: Annotated[Path, typer.Argument(metavar="EDITION", help="An edition's folder.")],
    rerun: Annotated[
        bool, typer.Option("--rerun", help="Also make its results, pages and PDFs again.")
    ] = False,
    digest: Annotated[
        str | None, typer.Option(help="Require the digest that was recorded when it was issued.")
    ] = None,
) -> None:
    """Check every file of an edition against its manifest, and print its digest."""
    from relcore.editions.verify import verify

    remake = import_module("relcore.report.remake").remake if rerun else None
    found = verify(edition, rerun=rerun, digest=digest, remake=remake)
    for note in found.notes:
        progress(note)
    if found.faults:
        lines = [f"{edition} fails verification.", *found.faults, *found.corrected]
        raise RelcoreError("\n".join(lines))
    if found.corrected:
        opening = f"{edition} is intact, but holds figures that relcore has since corrected."
        raise RelcoreError("\n".join([opening, *found.corrected]))
    progress("The edition's digest:")
    print(found.digest, flush=True)
    progress(f"No fault was found in {edition}. {found.scope}")


@app.command()
def source(
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write it here.")] = None,
) -> None:
    """Print the SHA-256 of this relcore's relcore-source.zip, to hold an edition's against."""
    from relcore.editions import software

    if out:
        with out.open("xb") as file:
            file.write(software.source_archive())
    print(software.code_digest())


@app.command()
def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The earlier edition's folder.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The later edition's folder.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Say what changed between two editions, and why."""
    from relcore.editions.diff import as_text, diff

    comparison = diff(old, new)
    for warning in comparison.warnings:
        warn(warning)
    # Windows would encode a redirected stream as cp1252, which lacks most of the world's names.
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")
    if as_json:
        print(json.dumps(comparison.as_json(), indent=2, allow_nan=False))
    else:
        print(as_text(comparison))


@app.command()
def templates(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write them.")],
) -> None:
    """Write the built-in chapters as .ipynb files, to start your own from."""
    from relcore.report.chapters.contents import export_templates

    for path in export_templates(folder):
        print(path)


@app.command()
def schema() -> None:
    """Print the parameter file's JSON Schema, for editors."""
    from relcore.parameter_file.json_schema import json_schema

    print(json.dumps(json_schema(), indent=2))


def main() -> None:
    one_thread_each()
    # Importing makes many objects and no garbage, so the collector's usual pace only wastes time.
    gc.set_threshold(200_000)
    # No pydantic plugin is wanted, and the search for them reads every package's metadata.
    os.environ["PYDANTIC_DISABLE_PLUGINS"] = "1"
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="relcore")
    except Exception as error:
        sys.exit(complain(error))
    finally:
        gc.freeze()
