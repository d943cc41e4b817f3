"""Records what a release of the command promises, for the tests in crates/cli/tests/cli/release.rs.

Usage: record_release.py OPTIMO FOLDER   with the release's binary, and a new folder of fixtures/releases.
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

# What the starters' own commands leave out. A starter's file has the starter's name.
MORE_CASES = [
    "transit blocks transit",
    "transit check transit plan",
    "transit plan transit --from plan --keep B1,D2 --time-limit 0.3",
    "transit roster transit-roster --weeks 2 --method carraresi-gallo",
    "reliability inspect --weibull 900,2.5 --inspection-cost 400 --downtime-cost 90 --objective rate",
    "bilevel bilevel --method slcp",
    "sim sim --no-vary",
    "mcda mcda --explain Hatch Estate --normalization vector",
    "mcda mcda --method weighted-sum",
    "mcda mcda --method electre-iii --explain Hatch Estate",
    "schedule schedule --method branch-and-bound",
    "retail backtest retail-order --model paper",
    "retail order retail-order --fp 0.5",
    "lp lp --relax --ranging",
    "assign assign --bottleneck --maximize",
]


def run(optimo: Path, arguments: str, folder: Path) -> str:
    return subprocess.run([optimo, *arguments.split()], cwd=folder, capture_output=True, text=True, check=True).stdout


def flags(optimo: Path, command: str, folder: Path) -> Iterator[tuple[str, str]]:
    """Each command with its flags, and the values that they list."""
    text = run(optimo, f"{command} --help", folder)
    if "Commands:\n" in text:
        for name in re.findall(r"^  (\S+)", text.split("Commands:\n")[1].split("\n\n")[0], re.MULTILINE):
            if name != "help":
                yield from flags(optimo, f"{command} {name}".strip(), folder)
        return
    words = re.findall(r"^ +(?:-\w, )?(--[\w-]+)", text, re.MULTILINE) + re.findall(
        r"^ +- ([\w-]+):", text, re.MULTILINE
    )
    for values in re.findall(r"\[possible\s+values:([^]]*)]", text):
        words += re.findall(r"[\w-]+", values)
    yield command, " ".join(words)


def keys(value: object, path: str) -> Iterator[str]:
    """The path and the type of everything in a JSON value. The tests do the same."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from keys(inner, f"{path}/{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from keys(inner, f"{path}/*")
    elif value is not None:
        yield f"{path} {'text' if isinstance(value, str) else 'flag' if isinstance(value, bool) else 'number'}"


def case(optimo: Path, command: str, desk: Path, out: str) -> dict[str, object]:
    answer = json.loads(run(optimo, f"{command} --json --out {out}", desk))
    answer.pop("warnings")
    tables = {
        file.relative_to(desk / out).as_posix(): file.read_text().split("\n")[0]
        if file.suffix in (".csv", ".txt")
        else ""
        for file in sorted((desk / out).rglob("*.*"))
    }
    return {"command": command, "keys": sorted(set(keys(answer, ""))), "files": tables}


def main() -> None:
    optimo, folder = Path(sys.argv[1]).resolve(), Path(sys.argv[2])
    inputs = folder / "inputs"
    inputs.mkdir(parents=True)
    commands = []
    for line in run(optimo, "example", inputs).splitlines()[1:]:
        name, usage = (part.strip() for part in line.split(" optimo "))
        text = run(optimo, f"example {name}", inputs)
        twins = [file.name for file in inputs.iterdir() if file.read_text() == text]
        file = twins[0] if twins else name + ".inp" * ("FILE.inp" in usage)
        (inputs / file).write_text(text)
        usage = re.sub(r"FILE\S*", file, usage).replace("FEED", "transit").replace("PIECES", "transit-duties")
        # One line of the town is enough for a plan, and keeps its folder small.
        commands.append(usage.replace("--time-limit 5 --out plan", "--time-limit 0.3 --routes 1"))

    with tempfile.TemporaryDirectory() as scratch:
        desk = Path(shutil.copytree(inputs, Path(scratch) / "desk"))
        # The first case makes the plan that later ones read.
        outs = ["plan", *(f"out{number}" for number in range(1, len(commands) + len(MORE_CASES)))]
        cases = [case(optimo, command, desk, out) for command, out in zip(commands + MORE_CASES, outs, strict=True)]
        shutil.copytree(desk / "plan", inputs / "plan", ignore=shutil.ignore_patterns("*.html", "tods"))
    names = run(optimo, "example", inputs).splitlines()[1:]
    promises = {
        "starters": [line.split()[0] for line in names],
        "flags": dict(flags(optimo, "", inputs)),
        "cases": cases,
    }
    (folder / "promises.json").write_text(json.dumps(promises, indent=1, ensure_ascii=False) + "\n")


if __name__ == "__main__":
    main()
