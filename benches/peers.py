"""Times civd against fast_hdbscan with datashader, from a CSV file to a picture of its groups.

    pip install fast_hdbscan datashader pandas pillow
    cargo build --release
    python benches/peers.py target/release/civd [FILE.csv ...]

A file needs the columns x and y. With none, it makes five blobs of 1,000 to 1,000,000 points.
The peers are timed warm, without their imports and compilation, and civd as a whole process.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import datashader
import fast_hdbscan
import numpy
import pandas

SIDE = 1024
RUNS = 3
# The centre and standard deviation of each blob, as in the benchmark.
BLOBS = [(0.2, 0.25, 0.045), (0.3, 0.75, 0.055), (0.52, 0.47, 0.035), (0.78, 0.72, 0.065), (0.8, 0.24, 0.05)]


def write_blobs(count, folder):
    random = numpy.random.default_rng(1)
    blobs = random.permutation(numpy.resize(BLOBS, (count, 3)))
    points = random.normal(blobs[:, :2], blobs[:, 2:])
    path = folder / f"{count} in five blobs.csv"
    pandas.DataFrame(points, columns=["x", "y"]).to_csv(path, index=False, float_format="%.7f")
    return path


def draw_with_peers(path, output):
    table = pandas.read_csv(path, usecols=["x", "y"])
    finder = fast_hdbscan.HDBSCAN(min_cluster_size=max(5, len(table) * 3 // 100), min_samples=5)
    table["group"] = pandas.Categorical(finder.fit_predict(numpy.ascontiguousarray(table)))
    counts = datashader.Canvas(SIDE, SIDE).points(table, "x", "y", datashader.by("group"))
    colours = datashader.colors.Sets1to3 * 2
    datashader.transfer_functions.shade(counts, color_key=colours).to_pil().save(output)


def seconds(work):
    """The time on the clock, and the processor time of this process and its children."""
    started, before = time.perf_counter(), sum(os.times()[:4])
    work()
    return time.perf_counter() - started, sum(os.times()[:4]) - before


def main(civd, *files):
    print("| Points | Peers | civd | Ratio | Ratio of processor time |\n|---|---:|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "groups.png"
        blobs = (write_blobs(count, Path(folder)) for count in (1000, 100_000, 1_000_000))
        for path in list(map(Path, files)) or blobs:
            command = [civd, "render", path, "-o", output, "--size", f"{SIDE}x{SIDE}"]
            ways = [
                lambda: draw_with_peers(path, output),
                lambda: subprocess.run(command, check=True, capture_output=True),
            ]
            # The runs alternate, and the least counts, so the first one's compilation does not.
            peers, own = numpy.min([[seconds(way) for way in ways] for _ in range(RUNS)], axis=0)
            clock, processor = peers / own
            print(f"| {path.stem} | {peers[0]:.2f} s | {own[0]:.2f} s | {clock:.1f} × | {processor:.1f} × |")


if __name__ == "__main__":
    main(*sys.argv[1:])
