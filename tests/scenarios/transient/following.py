"""Running `transient` on one line, with materials whose figures make closed forms easy."""

import numpy as np

import lagwise

MATERIALS = [
    {"name": "brick", "k": 1, "density": 2000, "specific heat": 1000},
    {"name": "metal", "k": 400, "density": 8900, "specific heat": 380},
    {"name": "foam", "k": 0.04, "density": 0.01, "specific heat": 1000},
]
BRICK = 5e-7  # its diffusivity, m²/s


def sheets(line, *layers, materials=()):
    """Each layer is a material, a thickness in mm, and any further cells."""
    rows = [{"tag": "A", "material": name, "thickness": size, **dict(*more)} for name, size, *more in layers]
    book = {"Lines": [{"tag": "A", **line}], "Materials": [*MATERIALS, *materials]}
    return book | ({"Layers": rows} if rows else {})


def document(line, *layers, materials=()):
    return lagwise.transient(sheets(line, *layers, materials=materials)).to_dict()


def follow(line, *layers, materials=()):
    return document(line, *layers, materials=materials)["lines"][0]


def series(result, key):
    return np.array([entry[key] for entry in result["history"]])


def face(result, layer, side="outer"):
    return np.array([entry["layers"][layer][f"{side}_temperature_C"] for entry in result["history"]])


def hours(seconds):
    return "; ".join(f"{time / 3600:.14f}" for time in seconds)
