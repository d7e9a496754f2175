"""Time the reading of tables against pandas, in one run, and print a Markdown table."""

import argparse
import datetime as dt
import os
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

PARTS, MONTHS = 2_000, 36
CHECK = "import sys; from relcore.cli import main; sys.argv[1:] = ['check', {!r}]; main()"


def cpu_seconds(code: str, repeats: int) -> float:
    """The least CPU time of a fresh interpreter that runs `code`."""
    times = []
    for _ in range(repeats):
        before = os.times()
        subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)
        after = os.times()
        times.append(sum(after[2:4]) - sum(before[2:4]))
    return min(times)


def write_fleet(folder: Path, removals: int) -> None:
    rng = random.Random(1)
    quarters = [f"{2020 + n // 4}-Q{n % 4 + 1}" for n in range(3, 28)]
    days = [dt.date(2021, 1, 1) + dt.timedelta(n) for n in range(2000)]
    tables = {
        "parts": ["part,mtbf_estimate,cost"]
        + [f"P-{n},{rng.randint(500, 90_000)},{rng.randint(50, 90_000)}" for n in range(PARTS)],
        "usage": ["part,period,hours,failures"]
        + [
            f"P-{n},{quarter},{rng.uniform(2000, 9000):.1f},{rng.randrange(4)}"
            for quarter in quarters
            for n in range(PARTS)
        ],
        "flying": ["period,hours"] + [f"{quarter},8000" for quarter in quarters],
        "removals": ["part,date,job"]
        + [f"P-{rng.randrange(PARTS)},{rng.choice(days)},{n}" for n in range(removals)],
    }
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(rows) + "\n")
    # Each month's export has a few records that came late, and corrects a few more.
    size = removals // MONTHS
    for month in range(MONTHS):
        rows = ["WO,part,date"]
        for n in range(size):
            late = month and n % 100 < 2
            order = (month - bool(late and n % 2)) * size + n
            day = dt.date(2024 + (month - late) // 12, (month - late) % 12 + 1, 1 + n % 28)
            rows.append(f"W{order},P-{rng.randrange(PARTS)},{day}")
        (folder / f"export_{month + 1}.csv").write_text("\n".join(rows) + "\n")
    top = "program: Notional\nperiod: 2026-Q4\ncomponents:\n  parts: parts.csv\n"
    (folder / "usage.yml").write_text(top + "  usage: usage.csv\n")
    (folder / "removals.yml").write_text(top + "  flying: flying.csv\n  removals: removals.csv\n")
    keyed = "  flying: flying.csv\n  removals: {file: export_*.csv, key: WO}\n"
    (folder / "keyed.yml").write_text(top + keyed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--removals", type=int, default=1_000_000, help="rows in the removal log")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_fleet(folder, options.removals)
        read_csv = f"import pandas; pandas.read_csv({str(folder / 'removals.csv')!r}, dtype=str)"
        each = f"pandas.read_csv(f, dtype=str) for f in glob.glob({str(folder / 'export_*')!r})"
        cases = (
            ("2,000 parts, 50,000 usage rows", "usage.yml", "import pandas", "import pandas"),
            (f"a log of {options.removals:,} rows", "removals.yml", "pandas.read_csv", read_csv),
            (
                f"the same in {MONTHS} files, with a key",
                "keyed.yml",
                "pandas.read_csv",
                f"import glob, pandas; pandas.concat([{each}])",
            ),
        )
        print("| `relcore check` on | CPU s | peer | CPU s | ratio |\n|---|---|---|---|---|")
        for label, name, peer, code in cases:
            ours = cpu_seconds(CHECK.format(str(folder / name)), options.repeats)
            theirs = cpu_seconds(code, options.repeats)
            print(f"| {label} | {ours:.2f} | `{peer}` | {theirs:.2f} | {ours / theirs:.1f} |")
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
        print(f"\nThe most memory that any took: {peak / 1e6:.2f} GB.")


if __name__ == "__main__":
    main()
