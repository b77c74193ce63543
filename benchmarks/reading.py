"""Time and peak memory to read a made-up company line list of 60 columns.

    python benchmarks/reading.py [ROWS ...]

Each size is read in a new process, as a workbook and as CSV, so that imports count and peaks do not mix.
"""

import csv
import multiprocessing
import random
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

HEADERS = [
    *("Line No.", "Line Size (Inch)", "Sch", "Oper. Temp °C", "Design Temp Max [°C]", "Length [m]"),
    *("Insul Code", "Insul Type", "Insul Thk [mm]", "Remarks"),
    *(f"Process figure {n}" for n in range(25)),
    *(f"Drawing reference {n}" for n in range(25)),
]
SIZES = ['1/2"', "3/4", '1"', "1-1/2", 2, 3, "DN100", 6, 8, 10, 12, '16"', '24"']


def made_up_rows(count):
    draw = random.Random(0)
    yield ["Utilities line list"]
    yield []
    yield HEADERS
    for n in range(count):
        temperature = round(draw.uniform(40, 450), 1)
        yield [
            f"{draw.randrange(100, 999)}-P-{n:06}",
            draw.choice(SIZES),
            draw.choice(["40", "Sch 80", "STD", "10S"]),
            draw.choice([temperature] * 18 + ["AMB", "120/180"]),
            round(temperature + 50, -1),
            round(draw.uniform(1, 300), 1),
            draw.choice(["H", "H", "HC", "PP", "N"]),
            draw.choice(["MW", "Rockwool", "cal sil"]),
            draw.choice([25, 40, 50, 80]),
            draw.choice(["", "", f"See query {n}"]),
            *(round(draw.uniform(0, 100), 1) for _ in range(25)),
            *(f"D-{draw.randrange(500)}" for _ in range(25)),
        ]


def write(path, count):
    if path.suffix == ".csv":
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(made_up_rows(count))
        return
    import xlsxwriter

    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("LDT")
        for index, row in enumerate(made_up_rows(count)):
            sheet.write_row(index, 0, row)


def peak_megabytes():
    if sys.platform == "win32":
        return float("nan")
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def measure(path):
    start = time.perf_counter()
    from lagwise.inputs.lines.resolve import resolve_row
    from lagwise.inputs.read import read_study

    study = read_study(path, "design")
    seconds, peak = time.perf_counter() - start, peak_megabytes()
    cpu = time.process_time()
    lines = [row for row in study.rows if row.line]
    start = time.perf_counter()
    for row in lines:
        resolve_row(study, row, {"energy price": 0.05})
    each = (time.perf_counter() - start) / len(lines)
    return len(study.rows), sum(row.status == "invalid" for row in study.rows), seconds, cpu, peak, each


def in_new_process(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main():
    print(
        f"{'file':6}{'rows':>8}{'invalid':>9}{'read, s':>9}{'CPU, s':>8}{'µs a row':>10}"
        f"{'peak, MB':>10}{'resolve, µs':>13}"
    )
    with tempfile.TemporaryDirectory() as folder:
        for suffix in (".xlsx", ".csv"):
            for count in [int(text) for text in sys.argv[1:]] or [3000, 30000]:
                path = Path(folder, f"list{count}{suffix}")
                in_new_process(write, path, count)
                rows, invalid, seconds, cpu, peak, each = in_new_process(measure, path)
                figures = f"{seconds:9.2f}{cpu:8.2f}{1e6 * seconds / rows:10.0f}{peak:10.0f}{1e6 * each:13.0f}"
                print(f"{suffix:6}{rows:8}{invalid:9}{figures}")


if __name__ == "__main__":
    main()
