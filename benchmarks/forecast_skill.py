"""Forecast skill over climatology on real rivers and rain gauges, as a Markdown table.

    HYDROMON_REFERENCE_DATA=FOLDER python -m benchmarks.forecast_skill [MODEL ...]

It runs `score.py`, from the `tools` folder beside the reference data. Each station is fitted once,
then forecast 12 months ahead from each of its last 120 origins. Skill is one minus the ratio of
the model's CRPS to climatology's.
"""

import json
import subprocess
import sys

from benchmarks.measure import reference_data

EVERY = {"ana": 1, "ons": 4, "world": 4, "rain": 4}


def score(*arguments: str) -> dict[str, float]:
    tool = reference_data().resolve().parent / "tools" / "score.py"
    output = subprocess.check_output([sys.executable, tool, *arguments], text=True)
    return json.loads(output.splitlines()[-1])


def main() -> None:
    print("| Model | Data | Stations | Lead 1 | 12 leads | Worst station | 90% coverage |")
    print("| --- | --- | ---: | ---: | ---: | ---: | ---: |")
    for model in sys.argv[1:] or ["combined"]:
        for data, every in EVERY.items():
            found = score("skill", data, "--model", model, "--every", str(every))
            names = ("lead1", "mean", "worst_station", "coverage90")
            figures = " | ".join(f"{found[name]:.3f}" for name in names)
            print(f"| {model} | {data} | {found['stations']:.0f} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
