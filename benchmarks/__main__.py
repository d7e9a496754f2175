"""Run every benchmark in turn, and print its ratios: python -m benchmarks [options]."""

import argparse
import subprocess
import sys
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--usage", nargs="*", default=[], help="usage tables of real fleets")
    parser.add_argument("--months", nargs="*", default=[], help="monthly records of real fleets")
    parser.add_argument("--trees", nargs="*", default=[], help="Open-PSA files to race SCRAM on")
    options = parser.parse_args()
    benchmarks = {
        "build": [],
        "scale": [],
        "inputs": [],
        "components": options.usage,
        "budgets": options.usage,
        "forecasts": options.months,
        "monitoring": [],
        "wear": [],
        "uncertainty": options.trees,
        "storage": [],
        "storage_lots": [],
        "growth": [],
    }
    failed = []
    for name, arguments in benchmarks.items():
        print(f"\n## {name}\n", flush=True)
        script = Path(__file__).with_name(f"{name}.py")
        if subprocess.run([sys.executable, script, *arguments]).returncode:
            failed.append(name)
    sys.exit(f"These did not finish: {', '.join(failed)}." if failed else 0)


if __name__ == "__main__":
    main()
