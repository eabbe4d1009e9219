"""The EDE files of a configuration, as an importing tool reads them."""

import csv
import subprocess

from programs import PROGRAM


def rows_of(file):
    with file.open(encoding="utf-8-sig", newline="") as text:
        return [row for row in csv.reader(text, delimiter=";") if row]


def export(config):
    """The rows by their objects' identifiers, each with its columns and its `states`."""
    subprocess.check_output([PROGRAM, "points", "--config", config, "--ede", "site"], cwd=config.parent)
    texts = {row[0]: list(filter(None, row[1:])) for row in rows_of(config.with_name("site_StateTexts.csv"))}
    rows = rows_of(config.with_name("site_EDE.csv"))
    start = next(number for number, row in enumerate(rows) if row[0] == "# keyname")
    points = {}
    for row in rows[start + 1 :]:
        point = dict(zip(rows[start], row, strict=True))
        point["states"] = texts[point["state-text-reference"]] if point["state-text-reference"] else []
        target = int(point["object-type"]), int(point["object-instance"])
        assert points.setdefault(target, point) is point, f"{target} has two rows"
    return points
