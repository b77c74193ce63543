"""A line with known right answers."""

from dataclasses import dataclass, field

import lagwise


@dataclass
class Case:
    """`expected` maps a dotted path in the JSON result to a value, or to a value and its tolerance."""

    name: str
    source: str
    line: dict
    expected: dict
    layers: list = field(default_factory=list)

    def run(self, command, materials=()):
        sheets = {"Lines": [{"tag": self.name, **self.line}]}
        if self.layers:
            sheets["Layers"] = [{"tag": self.name, **layer} for layer in self.layers]
        if materials:
            sheets["Materials"] = list(materials)
        return getattr(lagwise, command)(sheets).to_dict()["lines"][0]

    def check(self, command, materials=()):
        result = self.run(command, materials)
        for path, wanted in self.expected.items():
            got = look_up(result, path)
            if isinstance(wanted, tuple):
                assert abs(got - wanted[0]) <= allowance(*wanted), f"{path}: {got}, not {wanted}"
            else:
                assert got == wanted, path


def allowance(value, tolerance):
    return abs(value) * float(tolerance[:-1]) / 100 if isinstance(tolerance, str) else tolerance


def look_up(node, path):
    for step in path.split("."):
        node = len(node) if step == "count" else node[int(step) if isinstance(node, list) else step]
    return node
