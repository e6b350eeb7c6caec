"""Has pandas, R and Octave write tables in every usual way, and runs the command on each file.

Usage: check.py COMMAND FOLDER

A writer reads the observations in ../data.csv, and the order of their categories in
../inputs.txt and ../outputs.txt. It names each file KIND-WAY, where KIND
is matrix, counts, samples, cost, or rows or columns of observations. WAY says "noheader" or "nolabels" if the file lacks
them, "printed" if its numbers are rounded, "long" if it lists each pair with its count,
"with-index" if row numbers stand before its labels, "two-levels" if they take two columns,
and "scored" if its last column is a score.

A wrong number fails the check, unless the file carries no evidence of what was meant.
Those files are counted apart, by the rules of plain_counts, starts_with_sample and names_recur.
"""

import bz2
import gzip
import json
import lzma
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.special import rel_entr  # type: ignore

Matrix = NDArray[np.float64]

HERE = Path(__file__).resolve().parent
WRITERS = {
    "pandas": [sys.executable, str(HERE / "write.py")],
    "R": ["Rscript", str(HERE / "write.R")],
    "Octave": ["octave-cli", "--quiet", "--no-history", str(HERE / "write.m")],
}
SQUARE = [[61, 4, 9], [7, 38, 12], [3, 11, 27]]
NOISE = [[212, 190, 203], [188, 221, 197], [205, 199, 214]]
BINARY = [[17, 43], [52, 9]]
TALL = [[33, 8], [12, 41], [26, 19], [4, 37]]
WIDE = [[1 + (7 * x + 3 * y * y) % 23 for y in range(32)] for x in range(3)]
# The counts, and the names of their inputs and outputs.
TABLES: dict[str, tuple[list[list[int]], str, str]] = {
    "text": (SQUARE, "cat dog emu", "cat dog emu"),
    "from-0": (SQUARE, "0 1 2", "0 1 2"),
    "from-1": (NOISE, "1 2 3", "1 2 3"),
    "doses": (NOISE, "0 10 100", "high low mid"),
    "levels": (SQUARE, "a b c", "5 25 50"),
    "decimals": (SQUARE, "0.5 1.5 4", "-1 0 1"),
    "binary": (BINARY, "0 1", "0 1"),
    "tall": (TALL, "4 6 8 12", "0 1"),
    "irregular": (SQUARE, "3 7 12", "3 7 12"),
    "unsorted": (SQUARE, "20 5 100", "17 4 31"),
    "unsorted-doses": (NOISE, "17 4 31", "high low mid"),
    "halves": (NOISE, "4 0.5 1", "0.5 1 4"),
    "years": (SQUARE, "1998 2005 2021", "2020 1990 2011"),
    "negative": (TALL, "-7 -2 3 11", "4 -3"),
    "wide": (WIDE, "0 1 2", " ".join(str(100 + y) for y in range(32))),
}
FIRST_FLAGS: dict[str, list[list[str]]] = {
    "matrix": [[]],
    "counts": [[], ["--rows", "normalize"]],
    "samples": [[], ["--samples"]],
    "rows": [["--samples", "--layout", "rows"]],
    "columns": [["--samples", "--layout", "columns"]],
    "cost": [[]],
}
FLAG = re.compile(
    r"--(?:(?:vector-)?(?:header|labels) (?:yes|no)|rows normalize|columns [\d,]*\d|samples|transpose|drop-column \w+(?: --labels yes)?)"
)
MOST_STEPS = 5
UNPACKERS: dict[str, Callable[[bytes], bytes]] = {".gz": gzip.decompress, ".bz2": bz2.decompress, ".xz": lzma.decompress}
VERDICTS = ("right", "right after advice", "refused", "without evidence", "wrong")


def capacity(counts: Matrix) -> float:
    """Blahut-Arimoto, for counts without a column of zeros."""
    channel = counts / counts.sum(axis=1, keepdims=True)
    weights = np.full(len(channel), 1 / len(channel))
    while True:
        gains = rel_entr(channel, weights @ channel).sum(axis=1)
        if gains.max() - weights @ gains < 1e-8:
            return float(weights @ gains)
        weights = weights * np.exp(gains - gains.max())
        weights /= weights.sum()


def cells_of(file: Path) -> list[list[str]]:
    data = file.read_bytes()
    for ending, unpack in UNPACKERS.items():
        data = unpack(data) if file.suffix == ending else data
    return [re.split(r"[,;\t]| +", line.strip(" ")) for line in data.decode(errors="replace").splitlines()]


def look_like_names(numbers: Matrix) -> bool:
    """Whether numbers are years, or rise evenly, or rise from 0 in round numbers."""
    steps = np.diff(numbers)
    is_even = len(set(steps)) == 1 and (len(numbers) > 2 or list(numbers) == [0, 1])
    is_round = numbers[0] == 0 and not (numbers % 5).any()
    return bool(((numbers >= 1900) & (numbers <= 2100)).all() or (steps > 0).all() and (is_even or is_round))


def plain_counts(file: Path, labelled: bool) -> Matrix | None:
    """The entries of a file that is, cell for cell, an ordinary table of counts.

    That is a full rectangle without quotes or a margin's name. Its first row is counts, or words
    after one corner. Its first column is counts, words, or, below an empty corner or if the user
    has said so, any labels. All else is whole numbers from 0 up, and those at the edges do not look like names.
    """
    rows = cells_of(file)
    if len({len(row) for row in rows}) != 1 or any('"' in cell or cell in ("All", "Sum") for row in rows for cell in row):
        return None
    header = int(all(cell.isalpha() for cell in rows[0][1:]))
    labels = int(labelled or rows[0][0] == "" or all(row[0].isalpha() for row in rows[header:]))
    entries = [row[labels:] for row in rows[header:]]
    if not all(cell.isdigit() for row in entries for cell in row):
        return None
    counts = np.array(entries, dtype=np.float64)
    if not header and look_like_names(counts[0]) or not labels and look_like_names(counts[:, 0]):
        return None
    return counts


def starts_with_sample(file: Path) -> bool:
    """Whether the first row is "0 1", and both cells occur again in their columns."""
    first, *rest = cells_of(file)
    return first == ["0", "1"] and all(any(row[i] == first[i] for row in rest) for i in (0, 1))


def names_recur(file: Path) -> bool:
    """Whether the name of most inputs is also one of their observations, so that it could be their first."""
    rows = cells_of(file)
    lines = list(zip(*rows)) if file.name.startswith("columns") else [tuple(row) for row in rows]
    return 2 * sum(float(line[0]) in [float(cell) for cell in line[1:] if cell] for line in lines) > len(lines)


@dataclass
class Trial:
    command: str
    file: Path
    inputs: int
    truth: float

    def is_true(self, flag: str, message: str) -> bool:
        """Whether someone who knows the file would take a flag that a message offers."""
        name = self.file.name
        flag = flag.replace("vector-", "")
        is_list = name.startswith("samples") or "long" in name
        has_levels = "with-index" in name or "two-levels" in name
        if flag.startswith("--drop-column"):
            return has_levels and "if it is labels" in message or "scored" in name and "score" in message
        if flag.startswith(("--header", "--labels")):
            part, answer = flag[2:].split()
            is_ruled_out = is_list and "if this is a matrix" in message or has_levels and "if this one is data" in message
            return (answer == "no") == ("no" + part in name) and not is_ruled_out
        if flag.startswith(("--samples", "--columns")):
            return is_list
        if flag == "--transpose" and "predictions" in message:
            return "transposed" in name
        return not (is_list and "--samples" in message)

    def is_excused(self, answer: float, flags: list[str], warnings: str) -> bool:
        """Whether the file is just as much another one, for which the answer is right."""
        if self.file.name.startswith("samples"):
            return starts_with_sample(self.file) and "--header" in warnings
        if self.file.name.startswith(("rows", "columns")):
            return names_recur(self.file)
        counts = plain_counts(self.file, "--labels yes" in " ".join(flags))
        return counts is not None and abs(answer - capacity(counts)) < 1e-6

    def arguments(self) -> list[str]:
        if self.file.name.startswith("cost"):
            return [str(self.file.parent.parent / "channel.csv"), "--cost", str(self.file), "--budget", "1.2"]
        return [str(self.file)]

    def run(self, flags: list[str]) -> tuple[str, str]:
        """Follows the advice of refusals. Returns the verdict, and what led to it."""
        for step in range(MOST_STEPS):
            done = subprocess.run([self.command, "solve", "--json", *self.arguments(), *flags], capture_output=True, text=True)
            story = f"{' '.join(flags)}: {done.stderr.strip()}"
            if "goroutine" in done.stderr:
                return "wrong", story
            if done.returncode == 0:
                result = json.loads(done.stdout)
                tolerance = 2e-3 if "printed" in self.file.name else 1e-6
                if abs(result["lower"] - self.truth) > tolerance or len(result["input"]) != self.inputs:
                    verdict = "without evidence" if self.is_excused(result["lower"], flags, done.stderr) else "wrong"
                    return verdict, f"{result['lower']:.6f} for {self.truth:.6f} with {story}"
                return ("right after advice" if step else "right"), story
            message = done.stderr.splitlines()[-1]
            advice = [flag for flag in dict.fromkeys(FLAG.findall(message)) if flag.split()[0] not in flags and self.is_true(flag, message)]
            if not advice:
                break
            flags = flags + " ".join(advice).split()
        return "refused", story


def write_data(folder: Path, counts: Matrix, inputs: list[str], outputs: list[str]) -> None:
    folder.mkdir(parents=True)
    pairs = [f"{x},{y}\n" for i, x in enumerate(inputs) for j, y in enumerate(outputs) for _ in range(int(counts[i, j]))]
    order = np.random.default_rng(1).permutation(len(pairs))
    (folder / "inputs.txt").write_text("\n".join(inputs) + "\n")
    (folder / "outputs.txt").write_text("\n".join(outputs) + "\n")
    (folder / "data.csv").write_text("truth,pred\n" + "".join(pairs[i] for i in order))
    np.savetxt(folder / "channel.csv", counts / counts.sum(axis=1, keepdims=True), delimiter=",")
    (folder / "cost.json").write_text(str(list(range(1, len(inputs) + 1))))


def with_costs(command: str, folder: Path) -> float:
    """The capacity under the costs 1, 2, 3, ..., read from the plainest of files."""
    arguments = [command, "solve", "--json", str(folder / "channel.csv"), "--cost", str(folder / "cost.json"), "--budget", "1.2"]
    return float(json.loads(subprocess.run(arguments, capture_output=True, check=True).stdout)["lower"])


def main(command: str, root: Path) -> int:
    verdicts: Counter[str] = Counter()
    files = 0
    for name, (rows, inputs, outputs) in TABLES.items():
        counts = np.array(rows, dtype=np.float64)
        write_data(root / name, counts, inputs.split(), outputs.split())
        free, constrained = capacity(counts), with_costs(command, root / name)
        for tool, writer in WRITERS.items():
            folder = root / name / tool
            folder.mkdir()
            subprocess.run(writer, cwd=folder, check=True)
            for file in sorted(folder.iterdir()):
                files += 1
                kind = file.name.split("-")[0]
                for flags in FIRST_FLAGS[kind]:
                    verdict, story = Trial(command, file, len(rows), constrained if kind == "cost" else free).run(list(flags))
                    verdicts[verdict] += 1
                    if verdict in VERDICTS[2:]:
                        print(f"{verdict}: {file.relative_to(root)} {story}".replace(f"{file}: ", ""))
    print(f"{files} files, {verdicts.total()} runs: " + ", ".join(f"{verdicts[v]} {v}" for v in VERDICTS))
    return 1 if verdicts["wrong"] or not verdicts["right"] else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2]).resolve()))
