import json
import pickle
import zipfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from scipy import sparse
from sklearn.base import BaseEstimator
from sklearn.pipeline import Pipeline
from sklearn.svm import LinearSVC

from bsnlp import InputError, load, save
from bsnlp.io import models
from bsnlp.io.models import storable


@storable("io.Toy", version=2)
class Toy(BaseEstimator):
    def __init__(self, lang="hr", *, option=None):
        self.lang = lang
        self.option = option

    def fit(self, X=None, y=None):
        self.weights_ = np.arange(6, dtype=np.float32).reshape(2, 3)
        self.matrix_ = sparse.csr_array(np.eye(3))
        self.terms_ = {"čaj": 0, ("a", 1): Pair(1, {"x"})}
        self._cache = object()
        return self

    @classmethod
    def _migrate(cls, version, params, state):
        params["option"] = params.pop("old_option")

    def _check_loaded(self):
        if hasattr(self, "weights_") and self.weights_.shape != (2, 3):
            raise ValueError("weights have the wrong shape")


@storable("io.Pair")
@dataclass(frozen=True, slots=True)
class Pair:
    left: object
    right: object


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("models") / "toy.bsnlp"


def round_trip(value, path):
    save(value, path)
    return load(path)


def rewrite(path, member, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members[member] = change(members[member])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)


def test_estimator_keeps_parameters_and_learned_state_only(path):
    toy = round_trip(Toy("ru", option=Toy(option=Path("a/b"))).fit(), path)
    assert (toy.lang, toy.option.option) == ("ru", Path("a/b"))
    assert toy.weights_.tolist() == [[0, 1, 2], [3, 4, 5]]
    assert toy.terms_ == {"čaj": 0, ("a", 1): Pair(1, {"x"})}
    assert not hasattr(toy, "_cache")


atoms = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.binary()
atoms |= st.text(st.characters(exclude_categories=()))
values = st.recursive(
    atoms | st.frozensets(st.integers()).map(sorted),
    lambda inner: st.lists(inner) | st.tuples(inner, inner) | st.dictionaries(atoms, inner),
    max_leaves=10,
)


@given(value=values)
def test_plain_values_come_back_exactly(path, value):
    assert repr(round_trip(value, path)) == repr(value)


dtypes = st.sampled_from(["?", "i1", ">i4", "u8", "f2", "f4", "f8", "c16", "U3", "S2"])


@given(array=arrays.arrays(dtypes, arrays.array_shapes(min_dims=0, min_side=0)))
def test_arrays_come_back_ready_for_kernels(path, array):
    loaded = round_trip(array.T, path)
    np.testing.assert_array_equal(loaded, array.T)
    assert loaded.dtype == array.dtype.newbyteorder("=")
    assert (loaded.flags.writeable, loaded.flags.c_contiguous, loaded.flags.aligned) == (True, True, True)


@pytest.mark.parametrize(
    "value", [np.float32(1.5), np.str_("ž"), np.str_(""), np.True_, Counter("aab"), frozenset({b"a", 1}), {1}]
)
def test_types_are_kept(path, value):
    loaded = round_trip(value, path)
    assert (loaded, type(loaded)) == (value, type(value))


def test_object_arrays(path):
    array = np.array([["a", None], [1, (2, 3)]], dtype=object)
    assert round_trip(array, path).tolist() == array.tolist()


@pytest.mark.parametrize("make", [sparse.csr_matrix, sparse.csc_array, sparse.coo_array, sparse.dok_array])
def test_sparse_matrices(path, make):
    matrix = make(np.array([[0, 1.5, 0], [2, 0, 0]]))
    loaded = round_trip(matrix, path)
    assert (loaded.toarray() == matrix.toarray()).all()
    assert isinstance(loaded, sparse.sparray) == isinstance(matrix, sparse.sparray)


def test_pipeline_of_our_estimators(path):
    pipeline = round_trip(Pipeline([("skip", "passthrough"), ("toy", Toy("lt").fit())]), path)
    assert (pipeline["skip"], pipeline["toy"].lang) == ("passthrough", "lt")


def test_bytes_do_not_depend_on_the_order_of_a_set(tmp_path):
    save(Toy(option={0, 8, 16}).fit(), tmp_path / "a")
    save(Toy(option={16, 8, 0}).fit(), tmp_path / "b")
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def looped():
    items = []
    items.append(items)
    return items


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (Toy(option=len), "parameter 'option' of Toy.*joblib.dump"),
        (Toy(option=np.random.RandomState(0)), "parameter 'option' of Toy.*integer seed"),
        (Toy(option=looped()), "parameter 'option' of Toy.*contains itself"),
        (Toy(option=np.zeros(1, "M8[s]")), "parameter 'option' of Toy.*datetime64"),
        (Pipeline([("svm", LinearSVC())]), "step 'svm'.*LinearSVC.*joblib.dump"),
    ],
)
def test_unstorable_value_is_named_and_the_old_file_survives(tmp_path, value, message):
    (tmp_path / "model").write_text("old")
    with pytest.raises(InputError, match=message):
        save(value, tmp_path / "model")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_wrong_paths(tmp_path):
    with pytest.raises(InputError, match="in that order"):
        save("model", Toy())
    with pytest.raises(InputError, match="no folder"):
        save(Toy(), tmp_path / "a" / "b")
    with pytest.raises(InputError, match="Check the path"):
        load(tmp_path / "absent")


def test_expected_class(path):
    save(Toy(), path)
    assert load(path, expected=(Pair, Toy)).lang == "hr"
    with pytest.raises(InputError, match="holds a Toy, not a Pair"):
        load(path, expected=Pair)


def test_every_truncation_is_reported(path):
    save(Toy().fit(), path)
    data = path.read_bytes()
    for size in range(0, len(data), 7):
        path.write_bytes(data[:size])
        with pytest.raises(InputError, match="truncated"):
            load(path)


@pytest.mark.parametrize(
    ("data", "message"), [(pickle.dumps([1]), "a pickle"), (b"a,b\n", "not a bsnlp model")]
)
def test_foreign_files(path, data, message):
    path.write_bytes(data)
    with pytest.raises(InputError, match=message):
        load(path)


@pytest.mark.parametrize(
    ("member", "old", "new", "message"),
    [
        (models.HEADER, b'"format":1', b'"format":2', "newer bsnlp.*format 2"),
        (models.TREE, b'"version":2', b'"version":3', "newer bsnlp.*later form of Toy"),
        (models.TREE, b'"option"', b'"novelty"', "newer bsnlp.*'novelty' of Toy"),
        (models.TREE, b"io.Toy", b"os.system", "does not know"),
        (models.TREE, b"io.Toy", b"errors.InputError", "does not know"),
        (models.TREE, b"terms_", b"__class__", "damaged"),
        (models.TREE, b"<f4", b"|O", "unknown type"),
        (models.TREE, b"[2,3]", b"[3,2]", "wrong shape"),
        (models.TREE, b"[2,3]", b"[2000000,3000000]", "longer than the file"),
        (models.TREE, b"[3,3]", b"[3,2]", "damaged"),
        (models.TREE, b"null", b"[" * 100 + b"]" * 100, "nested"),
        (models.TREE, b"null", b"[" * 100_000, "nested"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_altered_files(path, member, old, new, message):
    save(Toy().fit(), path)
    rewrite(path, member, lambda data: data.replace(old, new))
    with pytest.raises(InputError, match=message):
        load(path)


def test_sparse_pointers_that_run_backwards(path):
    matrix = sparse.csr_array((2, 2))
    matrix.indptr[1] = 1000
    with pytest.raises(InputError, match="malformed"):
        round_trip(matrix, path)


def test_older_state_is_migrated(path):
    save(Toy(option=5), path)
    rewrite(
        path, models.TREE, lambda data: data.replace(b'n":2', b'n":1').replace(b'"option', b'"old_option')
    )
    assert load(path).option == 5


def test_size_limit_holds_both_ways(path, monkeypatch):
    save(np.zeros(1000), path)
    monkeypatch.setitem(models.MAX_BYTES, models.ARRAYS, 100)
    with pytest.raises(InputError, match="limit"):
        load(path)
    with pytest.raises(InputError, match="limit"):
        save(np.zeros(1000), path)


@given(position=st.integers(0, 10_000), bit=st.integers(0, 7))
def test_a_flipped_bit_is_harmless_or_reported(path, position, bit):
    save(Toy().fit(), path)
    good = path.read_bytes()
    data = bytearray(good)
    data[position % len(data)] ^= 1 << bit
    path.write_bytes(data)
    try:
        save(load(path), path)
    except InputError:
        return
    assert path.read_bytes() == good


def slots(node):
    for key in range(len(node)) if isinstance(node, list) else node if isinstance(node, dict) else ():
        yield node, key
        yield from slots(node[key])


@given(data=st.data())
def test_any_edit_of_the_tree_loads_or_is_reported(path, data):
    def edit(text):
        tree = json.loads(text)
        places = list(slots(tree))
        node, key = data.draw(st.sampled_from(places))
        parts = st.sampled_from([json.dumps(parent[name]) for parent, name in places]).map(json.loads)
        node[key] = data.draw(parts | st.integers() | st.floats() | st.text(max_size=3))
        return json.dumps(tree)

    save(Toy().fit(), path)
    rewrite(path, models.TREE, edit)
    try:
        loaded = load(path)
    except InputError:
        return
    assert isinstance(loaded, Toy)
