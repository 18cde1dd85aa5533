"""A method as a command, which could as well be MATLAB, R or Julia: the mean rate, for the natural frequency."""

import csv
import math
import sys
from pathlib import Path

source, folder, fs = sys.argv[1:]
with open(source, newline="") as file:
    _, *rows = csv.reader(file)
seconds = (len(rows) - 1) / float(fs)
lines = ["oscillator,natural_hz"]
for number, (first, last) in enumerate(zip(rows[0], rows[-1], strict=True), 1):
    lines.append(f"{number},{(float(last) - float(first)) / seconds / (2 * math.pi)}")
Path(folder, "frequency.csv").write_text("\n".join(lines))
