"""Compiled code is used again while it is right, and only then."""

import importlib.metadata
import sys
from collections import namedtuple
from types import ModuleType

import numpy as np
import pytest

from lagwise.thermal import machine_code
from lagwise.thermal.fingerprint import fingerprint
from lagwise.thermal.jit import compiled, needs_compiling

SOURCE = '''
import sizes
from sizes import wider

@compiled
def outer(index):
    """The outer radius."""
    return wider(sizes.RADII[index]) + 1
'''
SIZES = "RADII = np.array([10.0, 20.0])\nGAP = 2.0\n@compiled\ndef wider(radius):\n    return radius + GAP"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("LAGWISE_CACHE", str(tmp_path))
    machine_code.code_folder.cache_clear()
    yield machine_code.code_folder()
    machine_code.code_folder.cache_clear()


@pytest.fixture
def start(monkeypatch):
    """The function `outer`, as a new run would import it."""

    def start(source=SOURCE, sizes=SIZES):
        for name, text in (("sizes", sizes), ("radii", source)):
            module = ModuleType(name)
            vars(module).update(np=np, compiled=compiled)
            monkeypatch.setitem(sys.modules, name, module)
            exec(text, vars(module))
        return module.outer

    return start


def was_loaded(function):
    return bool(function.dispatcher.stats.cache_hits) and not function.dispatcher.stats.cache_misses


def test_comments_and_other_functions_cost_no_compile(start):
    assert start()(1) == 23
    again = start("# Radii\nOTHER = 1\n" + SOURCE.replace("The outer", "Its"), SIZES + "\ndef other(): pass")
    assert again(1) == 23 and was_loaded(again)


@pytest.mark.parametrize(
    ("old", "new", "answer"),
    [("20.0", "30.0", 33), ("GAP = 2.0", "GAP = 3.0", 24), ("radius + GAP", "radius - GAP", 19)],
)
def test_a_change_to_a_table_a_constant_or_a_function_called_is_seen(start, old, new, answer):
    assert start()(1) == 23
    assert start(sizes=SIZES.replace(old, new))(1) == answer


def test_the_c585_diameters_are_part_of_the_search(monkeypatch):
    from lagwise.optimizer.rating import c585

    before = fingerprint(c585.outer_radius.py_func)
    for name, table in list(vars(c585).items()):
        if isinstance(table, np.ndarray):
            monkeypatch.setattr(c585, name, table + 0.001)
    assert fingerprint(c585.outer_radius.py_func) != before


def test_the_order_of_a_records_fields_is_seen(start, monkeypatch):
    for fields, answer in (("inner outer", 2.0), ("outer inner", 1.0)):
        function = start("@compiled\ndef outer(layer):\n    return layer.outer")
        sys.modules["radii"].Layer = layer = namedtuple("Layer", fields, module="radii")
        assert function(layer(1.0, 2.0)) == answer


def test_another_numba_has_another_folder(folder, monkeypatch):
    (folder / "optimizer.search.branch.bin").touch()
    assert not needs_compiling()
    version = importlib.metadata.version
    monkeypatch.setattr(importlib.metadata, "version", lambda name: "9.0" if name == "numba" else version(name))
    machine_code.code_folder.cache_clear()
    assert needs_compiling()


@pytest.mark.parametrize("damage", [lambda _: b"", lambda code: code[:-99], lambda code: code.replace(b"ELF", b"elk")])
def test_a_damaged_file_is_replaced(start, folder, damage):
    start()(1)
    for path in folder.iterdir():
        path.write_bytes(damage(path.read_bytes()))
    assert start()(1) == 23
    again = start()
    assert again(1) == 23 and was_loaded(again)


def test_what_another_process_compiled_of_a_function_is_taken_over(start, folder):
    start()(1)
    for path in folder.glob("*.bin"):
        path.unlink()
    assert start()(1) == 23
    stats = sys.modules["sizes"].wider._callee.stats
    assert stats.cache_hits and not stats.cache_misses


def test_a_cache_that_cannot_be_written_is_done_without(start, folder):
    folder.rmdir()
    folder.touch()
    assert start()(1) == 23
