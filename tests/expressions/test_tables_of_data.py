"""Matrices, and pandas' Series and DataFrames, whose labels count."""

from datetime import datetime, timedelta
from itertools import product

import pytest

import decorum as dc

np = pytest.importorskip("numpy")
pd = pytest.importorskip("pandas")

MATRIX = [[0, 1, 2], [3, 4, 5]]


@pytest.fixture
def m():
    return dc.Model()


def named(m, names, lo=0, hi=9):
    return pd.Series({name: m.int_var(lo, hi, name=f"v{name}") for name in names})


@pytest.mark.parametrize("kind", [list, np.array, pd.DataFrame])
def test_a_matrix_is_undefined_outside_each_of_its_axes(m, kind):
    i, j = m.int_vars(2, -1, 4)
    cell = dc.element(kind(MATRIX), (i, j))
    m.add(cell >= 0)
    found = {result[i, j]: result[cell] for result in m.solutions()}
    assert found == {(a, b): MATRIX[a][b] for a, b in product(range(2), range(3))}


def test_a_matrix_may_hold_variables_or_names_and_have_more_axes(m):
    i, j, k = m.int_vars(3, 0, 1)
    cube = m.int_vars((2, 2, 2), 0, 0)
    cube[1][0][1] = m.int_var(7, 7)
    m.add(dc.element(cube, (i, j, k)) == 7)
    assert [r[dc.element([["a", "b"], ["c", "d"]], (i, j))] for r in m.solutions()] == ["c"]


def test_labels_pick_the_item(m):
    i, town = m.int_var(0, 0), m.enum_var(["Ayr", "Bude"])
    m.add(town == "Bude")
    miles = pd.DataFrame([[1, 2.5], [3, 4.5], [5, 6.5]], ["Bude", "Ayr", "Cork"], [1, 0])
    result = m.solve()
    assert result[dc.element(pd.Series([10, 20, 30], [2, 0, 1]), i)] == 20
    assert result[dc.element(miles, (town, i))] == 2.5
    assert repr(result[dc.element(miles[1], town)]) == "1"


def test_a_frame_is_its_cells(m):
    grid = pd.DataFrame(m.int_vars((2, 2), 5, 8))
    assert str(dc.all_different(grid)) == str(dc.all_different(grid.to_numpy()))
    m.add(dc.minimum(grid) == 8)
    assert [set(values) for values in m.valid_values(grid).values()] == [{8}] * 4


def test_series_that_go_together_are_matched_by_label(m):
    starts, lengths = named(m, "abc"), pd.Series({"c": 3.0, "a": 1.0, "b": 2.0})
    assert str(dc.no_overlap(starts, lengths)) == "no_overlap([va, vb, vc], [1, 2, 3])"
    assert str(dc.cumulative(starts, 2.0, lengths, 3.0)).endswith("[2, 2, 2], [1, 2, 3], 3)")
    loads = pd.Series([4, 5], [1, 0])
    assert str(dc.bin_packing(starts, lengths, loads)).endswith("[1, 2, 3], [5, 4])")
    assert str(dc.lex_less(starts, lengths.astype(int))).endswith("[1, 2, 3])")
    assert str(dc.circuit(named(m, [1, 0]))) == "circuit([v0, v1])"


def test_a_row_of_floats_makes_a_task(m):
    row = pd.DataFrame({"hours": [2], "release": [8], "due": [10], "rate": [9.5]}).iloc[0]
    task = m.task(row.hours, row.release, row.due)
    assert m.solve()[task.start, task.end] == (8, 10)
    with pytest.raises(dc.ModelError, match="latest time must be an integer"):
        m.task(1, 0, row.rate)


def test_a_frame_gives_a_table_its_rows_by_column_name(m):
    size, price = m.enum_var([0.5, 1.5], name="size"), m.int_var(0, 9, name="price")
    m.add(dc.table([size, price], pd.DataFrame({"price": [3, 4], "size": [0.5, 1.5]})))
    assert {result[size, price] for result in m.solutions()} == {(0.5, 3), (1.5, 4)}


def test_a_series_serves_as_a_mapping(m):
    x, y = m.enum_vars(2, ["red", "blue"])
    m.add(dc.cardinality([x, y], pd.Series({"blue": 1})))
    m.add(dc.prefer(x, pd.Series({"red": 0.2, "blue": 0.9})))
    assert m.solve()[x, y] == ("blue", "red")


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda v: dc.element(pd.Series([5, 6], [1, 2]), v.a), r"labels are \[1, 2\]"),
        (lambda v: dc.element(pd.DataFrame(MATRIX), v.a), r"\(row, column\)"),
        (lambda v: dc.element(pd.Series({"x": 1}), "y"), "no label 'y'"),
        (lambda v: dc.element([[1, 2], [3]], (v.a, v.b)), "differ in length"),
        (lambda v: dc.element([1, 2], (v.a, v.b)), "needs a list"),
        (lambda v: dc.no_overlap(v, pd.Series({"a": 1, "z": 2})), "by their labels"),
        (lambda v: dc.no_overlap(list(v), pd.Series([1, 2], [1, 0])), "not its positions"),
        (lambda v: dc.no_overlap(v, [1, 2.5]), "needs an integer"),
        (lambda v: dc.no_overlap(v, 2.5), "needs an integer"),
        (lambda v: dc.table(v, pd.DataFrame({"b": [1], "z": [2]})), "'b' stands where 'z'"),
        (lambda v: v.a * pd.Series([1, None], dtype="Int64"), "empty cell"),
        (lambda v: v.a * pd.Series([1, None]), "NaN"),
        (lambda v: v.a.owner.enum_var(pd.to_datetime(["2026-01-01", None])), "empty cell"),
        (lambda v: v.a.owner.enum_var(np.array(["NaT"], "M8[ns]")), "missing date"),
        (lambda v: v.a.owner.add(v.a == v), "all_of"),
        (lambda v: v.a.owner.solve(hint=pd.Series([1, 2], ["va", "va"])), "twice"),
    ],
)
def test_what_could_be_misread_is_refused(m, use, message):
    with pytest.raises(dc.ModelError, match=message):
        use(named(m, "ab"))


def test_operators_keep_labels_on_either_side(m):
    x = m.int_var(2, 2, name="x")
    weights = pd.Series({"b": 3, "a": 4}, name="weight")
    result = m.solve()
    for products in (x * weights, weights * x):
        pd.testing.assert_series_equal(result[products], 2 * weights)
    assert (weights <= x).map(str).to_dict() == {"b": "x >= 3", "a": "x >= 4"}
    frame = pd.DataFrame({"count": [1], "rate": np.array([0.1], "f4")})
    assert (frame - x).map(str).to_numpy().tolist() == [["1 - x", "0.1 - x"]]


def test_a_result_keeps_labels_and_exact_values(m):
    big, spare = m.int_var(2**60 + 1, 2**60 + 1), m.int_var(0, 1, active=False)
    grid = pd.DataFrame([[m.int_var(n, n) for n in row] for row in MATRIX], ["p", "q"], [*"abc"])
    result = m.solve()
    pd.testing.assert_frame_equal(result[grid], pd.DataFrame(MATRIX, ["p", "q"], [*"abc"]))
    assert result[pd.Series({"b": big, "s": spare})].to_dict() == {"b": 2**60 + 1, "s": None}
    assert result[{"one": big + 1, "more": {"row": [spare]}}] == {
        "one": 2**60 + 2,
        "more": {"row": [None]},
    }


def test_a_series_is_a_hint_by_name_or_by_variable(m):
    v, spare = named(m, "ab"), m.int_var(0, 1, name="spare", active=False)
    hint = pd.Series({"vb": 7, "va": 4, "spare": None})
    assert m.solve(hint=hint)[v.a, v.b, spare] == (4, 7, None)
    assert list(m.solve(hint=pd.Series([2, 3], list(v)))[v]) == [2, 3]


@pytest.mark.parametrize("kind", [np.array, pd.Series, pd.Index])
@pytest.mark.parametrize("unit", ["s", "us", "ns"])
def test_dates_and_durations_stay_so_in_any_unit(m, kind, unit, tmp_path):
    days = np.array(["2026-01-01", "2026-01-05"], f"M8[{unit}]")
    day, wait = m.enum_var(kind(days), name="day"), m.enum_var(kind(days - days[0]))
    m.add(day > pd.Timestamp("2026-01-02"))
    m.add(dc.table([day], days.reshape(2, 1)) & (wait != days[0] - days[0]))
    assert repr(m.solve()[day, wait]) == repr((datetime(2026, 1, 5), timedelta(days=4)))
    m.save(tmp_path / "m.json")
    assert dc.load(tmp_path / "m.json").solve()["day"] == datetime(2026, 1, 5)


def test_dates_a_nanosecond_apart_stay_apart(m):
    moments = np.array([1, 2], "M8[ns]")
    moment = m.enum_var(moments)
    m.add(moment != moments[0])
    assert repr(m.solve()[moment]) == repr(moments[1])


@pytest.mark.parametrize("misuse", [lambda e: [1, 2][e], round, len, list, lambda e: e + dc.ANY])
def test_no_error_names_an_internal_class(m, misuse):
    with pytest.raises((TypeError, dc.ModelError)) as raised:
        misuse(m.int_var(0, 1) + 1)
    assert "Term" not in str(raised.value) and "_Wildcard" not in str(raised.value)
