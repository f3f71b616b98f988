"""Patterns and transformers that release 1.1.0 pickled work in every later release."""

import pickle

import pytest

import observing
import oofsg
from recorded import INPUTS, RELEASE_1_1, assert_as_recorded, copy_of
from scenarios import needs_extras

pytestmark = [
    needs_extras,
    pytest.mark.filterwarnings("ignore::oofsg.InputWarning"),
    pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning"),
]

# The store that each list of patterns is from, which its pickle names by a relative path.
PATTERNS = {
    "plain": "graphs.oofsg",
    "cover": "graphs.oofsg",
    "induced": "graphs.oofsg",
    "mni": "graphs.oofsg",
    "values": "values.oofsg",
    "embedded": "trees.oofsg",
    "molecules": "salts.oofsg",
}
# The input that each transformer was fitted on.
TRANSFORMERS = {
    "induced": INPUTS / "graphs.txt",
    "connectivity": INPUTS / "graphs.txt",
    "cover": INPUTS / "graphs.txt",
    "embedded": RELEASE_1_1 / "inputs" / "trees.brackets",
    "molecules": RELEASE_1_1 / "inputs" / "salts.csv",
}


def unpickled(name):
    return pickle.loads((RELEASE_1_1 / "pickles" / f"{name}.pickle").read_bytes())


def without_a_store(pattern):
    names = [*observing.PATTERN_ATTRIBUTES, "class_supports"]
    names += ["smarts", "smiles"] * pattern.molecule + ["brackets"] * bool(pattern.trees)
    seen = {name: getattr(pattern, name) for name in names}
    return seen | {"networkx": observing.of_networkx(pattern.to_networkx())}


@pytest.mark.parametrize("name", PATTERNS)
def test_a_pattern_keeps_its_attributes_without_its_store(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    patterns = unpickled(f"patterns-{name}")
    for some in patterns, pickle.loads(pickle.dumps(patterns)):
        assert_as_recorded("pickles", f"patterns-{name}", list(map(without_a_store, some)))
    with pytest.raises(oofsg.StoreError):
        list(patterns[0].embeddings())


@pytest.mark.parametrize("name", PATTERNS)
def test_a_pattern_opens_its_store_again(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    copy_of(RELEASE_1_1 / PATTERNS[name], tmp_path)
    measure = "mni" if name == "mni" else "graphs"
    seen = [observing.of_pattern(each, measure) for each in unpickled(f"patterns-{name}")]
    assert_as_recorded("pickles", f"patterns-{name} with the store", seen)


@pytest.mark.parametrize("name", TRANSFORMERS)
def test_a_transformer_transforms_and_fits_as_it_did(name):
    from sklearn.base import clone

    old, samples = unpickled(f"features-{name}"), observing.samples_in(TRANSFORMERS[name])
    for transformer in old, pickle.loads(pickle.dumps(old)), clone(old).fit(samples):
        seen = observing.of_transformer(transformer, samples)
        assert seen["names"]
        assert_as_recorded("pickles", f"features-{name}", seen)
