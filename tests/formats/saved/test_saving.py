"""What `Model.save` writes, and what it refuses."""

import enum
import errno
import json
import math
import os
import stat
from collections import namedtuple
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from uuid import UUID

import pytest

import decorum as dc
from decorum.formats.saved.operations import OPERATIONS
from decorum.lowering.registry import HOMES
from sample_models import solutions, summary, workshop

Point = namedtuple("Point", "x y")
Shift = enum.Enum("Shift", "EARLY LATE")
Level = enum.IntEnum("Level", "LOW HIGH")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.json"


def test_every_operation_that_can_be_solved_is_known():
    assert {*HOMES} - {*OPERATIONS} <= {"var", "const", "predicate", "switch"}


def test_a_version_1_file_still_loads():
    model = dc.load(Path(__file__).with_name("version1.json"))
    assert summary(model) == summary(workshop())
    result = model.solve()
    assert (result.objective, result["size"], result.changed) == (9, 2, set())
    assert solutions(model) == solutions(workshop())


def test_enum_values_keep_their_types(path):
    values = [
        *("", 'é\n"\u2028\udc80😀', -5, 2**70, 7**900, 0.1, -math.inf, False, 2j, b"\x00\xff"),
        *((), (1, ("a", None)), frozenset({1, "b", (2,)}), Point(1, "y"), range(1, 9, 2)),
        *(Shift.LATE, Level.HIGH, Decimal("1.50"), Fraction(1, 3), UUID(int=5), timedelta(-1, 5)),
        *(date(2024, 2, 29), time(8, 30), datetime(2024, 1, 1, 9, tzinfo=UTC)),
    ]
    model = dc.Model()
    x = model.enum_var(values, name="x\t\udc80")
    model.add(dc.table([x], [(value,) for value in values[1:]]))
    model.add(dc.all_of([x != value for value in values[2:-1]]))
    model.solve(hint={x: values[-1]})
    model.save(path)
    twin = dc.load(path)
    y = twin.variables[x.name]
    assert [(type(v), v) for v in y.declared] == [(type(v), v) for v in values]
    assert (list(y.domain), twin.solve()[y]) == ([values[1], values[-1]], values[-1])


@pytest.mark.parametrize(
    ("suffix", "magic"),
    [("", b"{"), (".gz", b"\x1f\x8b"), (".xz", b"\xfd7z"), (".lzma", b"]"), (".BZ2", b"BZh")],
)
@pytest.mark.parametrize("stem", ["model.json", "model"])
def test_a_loaded_model_saves_the_same_bytes(tmp_path, stem, suffix, magic):
    path = tmp_path / (stem + suffix)
    model = workshop()
    model.solve()
    model.save(path)
    content = path.read_bytes()
    dc.load(path).save(str(path))
    assert content.startswith(magic)
    assert path.read_bytes() == content


def test_what_is_shared_is_written_once(path):
    model = dc.Model()
    xs = model.int_vars(50, 0, 9)
    total = sum(xs)
    table = dc.expressions.Table([(a, b) for a in range(10) for b in range(a)])
    for n in range(49):
        model.add(total != n)
        model.add(dc.table(xs[n : n + 2], table))
    model.save(path)
    assert path.read_text().count('"add"') == 50
    assert len(json.loads(path.read_text())["tables"]) == 1


def local_member():
    return enum.Enum("Local", "A").A


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda m: m.enum_var([object()], name="odd"), "variable 'odd'.* of type object"),
        (lambda m: m.enum_var([(math.nan,)]), "NaN"),
        (lambda m: m.enum_var([7**9000]), "4,000 digits"),
        (lambda m: m.enum_var([local_member()]), "Local could not be found"),
        (
            lambda m: m.add(dc.predicate(bool, [m.bool_var()]), name="own"),
            "constraint 'own'.* runs Python code",
        ),
        (lambda m: m.minimize(dc.predicate(bool, [m.bool_var()]) + 1), "the objective"),
    ],
)
def test_what_cannot_be_saved_leaves_the_old_file(path, spoil, message):
    path.write_text("old")
    model = workshop()
    spoil(model)
    with pytest.raises(dc.ModelError, match=f"cannot save .*model.json: .*{message}"):
        model.save(path)
    assert (path.read_text(), os.listdir(path.parent)) == ("old", [path.name])
    assert model.solve()


@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space left"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file(path, monkeypatch, fault):
    def fail(_):
        raise fault

    path.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(fault)):
        workshop().save(path)
    assert (path.read_text(), os.listdir(path.parent)) == ("old", [path.name])


def test_bad_paths_are_named(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"absent.model\.json"):
        workshop().save(tmp_path / "absent" / "model.json")
    with pytest.raises(dc.ModelError, match="stands for uvl"):
        workshop().save(tmp_path / "model.uvl.gz")
    assert not os.listdir(tmp_path)


@pytest.mark.skipif(os.name != "posix", reason="needs links and permission bits")
def test_links_and_permissions_survive(path):
    path.write_text("old")
    path.chmod(0o640)
    link = path.with_name("link.json")
    link.symlink_to(path)
    workshop().save(link)
    assert link.is_symlink()
    assert stat.S_IMODE(path.stat().st_mode) == 0o640
    assert summary(dc.load(path)) == summary(workshop())


def test_a_model_that_uses_nothing_new_is_written_as_version_1_wrote_it(path):
    old = Path(__file__).with_name("version1.json")
    dc.load(old).save(path)
    assert path.read_bytes() == old.read_bytes()


def test_a_group_needs_version_2_for_as_long_as_it_is_there(path):
    model = dc.Model()
    x = model.int_var(0, 9)
    model.add(x > 1, name="floor", group="Zoë's rules")
    model.add(x < 5, name="ceiling")
    model.save(path)
    twin = dc.load(path)
    assert json.loads(path.read_bytes())["version"] == 2
    assert dict(twin.groups) == {"Zoë's rules": (twin.constraints["floor"],)}
    twin.remove("floor")
    twin.save(path)
    assert json.loads(path.read_bytes())["version"] == 1
