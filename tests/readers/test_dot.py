"""Graphviz's DOT. Where Graphviz is installed, it is the reference."""

import os
import random
import shutil
import subprocess

import pytest

import oofsg
from oofsg.base.errors import InputError
from oofsg.base.graph import Graph
from reading_helpers import batches, graphs, notes, saved, shapes

needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")


def named_edges(graph):
    return sorted((graph.vertex_ids[u], graph.vertex_ids[v], label) for u, v, label in graph.edges)


@pytest.mark.parametrize(
    ("body", "edges"),
    [
        ("a -> b -> c [label=x]", "a b x, b c x"),
        ("{a b} -> {c; d}", "a c 0, a d 0, b c 0, b d 0"),
        ("a, b -> c", "a c 0, b c 0"),
        ('a:p:n -> "b":s', "a b 0"),
        ("edge [label=x] { edge [label=y] a -> b } b -> c", "a b y, b c x"),
        ("subgraph s { a } subgraph s { b } -> c", "a c 0, b c 0"),
        ('"a" + "b" -> -1.5 [color=red; label="x" + "y"] [w=1]', "ab -1.5 xy"),
        ("# 1 line\na /* -> z */ -> b // -> z\n", "a b 0"),
        ("a -> b [label=x]\n[label=y]\n", "a b y"),
        ('"node" -> é [label="]"];', "node é ]"),
    ],
)
def test_the_grammar(tmp_path, body, edges):
    [graph] = graphs(saved(tmp_path, f"DiGraph {{ {body} }}"))
    assert named_edges(graph) == [tuple(edge.split()) for edge in edges.split(", ")]


@pytest.mark.parametrize(
    ("written", "label"),
    [
        (r'"say \"a\\b\"\nnow"', 'say "a\\b"\nnow'),
        ('"one \\\nline"', "one line"),
        (r'"\N of \G"', "n of g1"),
        (r'"{entry:\l  ret i32 \<0\>\l}"', "{entry:\n  ret i32 <0>\n}"),
        (r'"left\l"', "left"),
        ("<<b>a</b> &amp; b<br/>c>", "a & b\nc"),
        ("<<table><tr><td>a</td>\n<td>b</td></tr></table>>", "a b"),
        ("<(&lt;operator&gt;.plus,x + 1)<SUB>12</SUB>>", "(<operator>.plus,x + 1)"),
    ],
)
def test_a_label_is_the_text_that_is_drawn(tmp_path, written, label):
    assert shapes(saved(tmp_path, f"graph g1 {{ n [label={written}] }}")) == [([label], [])]


def test_attributes_names_and_strictness(tmp_path):
    text = """strict graph G { kind=good; a; node [shape=box, label="(CALL,f(x))"]
        b -- a [style=dashed]; a -- b [label=x]; a [shape=oval] }"""
    path = saved(tmp_path, text)
    assert graphs(path) == [Graph("0", ["a", "b"], ["a", "(CALL,f(x))"], [(1, 0, "x")])]
    assert shapes(path, label_words="first")[0][0] == ["a", "CALL"]
    assert shapes(path, vertex_label="id")[0][0] == ["a", "b"]
    chosen = {"vertex_label": "shape", "edge_label": "style", "class_column": "kind"}
    assert graphs(path, **chosen) == [
        Graph("0", ["a", "b"], ["oval", "box"], [(1, 0, "dashed")], "good")
    ]
    assert batches(path)[0].traits.directed is False


@pytest.mark.parametrize("again", ["a -> b;", "a -> {b}"])
def test_defaults_do_not_change_an_edge_that_a_strict_graph_has(tmp_path, again):
    text = f"strict digraph {{ edge [label=usual]; a -> b [label=own]; {again} }}"
    assert shapes(saved(tmp_path, text)) == [(["a", "b"], [(0, 1, "own")])]


def test_the_functions_of_gcc_are_pointed_out(tmp_path):
    path = saved(tmp_path, "digraph { fn_6_basic_block_0:s -> fn_6_basic_block_2:n }")
    assert "give --components" in notes(path)
    assert not notes(path, components=True)


def test_what_only_draws_is_reported(tmp_path):
    path = saved(tmp_path, "digraph { a -> b [style=invis]; b -> c [dir=back] }")
    assert shapes(path)[0][1] == [(1, 2, "0")]
    assert "1 invisible edge" in notes(path)
    assert "1 edge(s) were read as written" in notes(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("digraph {\na -> b", "2: the file is cut short"),
        ("digraph {\na -- b; }", '2: not valid DOT: "--" is not this graph'),
        ('digraph {\n\na -> "b }', "3: .* string is not closed"),
        ("digraph {\na [label=] }", "2: .* is not a list of attributes"),
        ("digraph { a }\nb", '2: not valid DOT: "b" is not the word graph'),
    ],
)
def test_faults_are_placed(tmp_path, text, message):
    with pytest.raises(InputError, match=f"input:{message}"):
        graphs(saved(tmp_path, text))


def random_body(rng, depth=0):
    def side():
        if depth < 2 and rng.random() < 0.15:
            return f"{rng.choice(['', 'subgraph', 'subgraph s'])} {{{random_body(rng, depth + 1)}}}"
        return rng.choice(["a", '"a"', "b", "c:n", "1", '"d e"'])

    def statement():
        listed = f"[label={rng.choice('xyz')}]"
        if rng.random() < 0.2:
            return rng.choice(["node", "edge"]) + listed
        chain = " -> ".join(side() for _ in range(rng.randint(1, 3)))
        return chain + (listed if rng.random() < 0.5 and not chain.endswith("}") else "")

    return "".join(statement() + rng.choice([";", "\n", " ; "]) for _ in range(rng.randint(1, 4)))


@needs_graphviz
def test_random_graphs_agree_with_graphviz(tmp_path):
    rng, count = random.Random(1), int(os.environ.get("OOFSG_FUZZ_CASES", "1500")) // 5
    texts = [f"digraph {{{random_body(rng)}}}\n" for _ in range(count)]
    path = saved(tmp_path, "".join(texts))
    program = r"""BEG_G { printf("G\n") } N { printf("N|%s|%s\n", name, aget($, "label")) }
        E { printf("E|%s|%s|%s\n", tail.name, head.name, aget($, "label")) }"""
    listing = subprocess.run(["gvpr", "-q", program, path], capture_output=True, text=True).stdout
    for text, graph, lines in zip(texts, graphs(path), listing.split("G\n")[1:], strict=True):
        rows = [line.split("|") for line in lines.splitlines()]
        labels = {row[1]: row[2] or row[1] for row in rows if row[0] == "N"}
        edges = sorted((*row[1:3], row[3] or "0") for row in rows if row[0] == "E")
        assert dict(zip(graph.vertex_ids, graph.vertex_labels, strict=True)) == labels, text
        assert named_edges(graph) == edges, text


LABELS = ['a"b', "back\\", "\\N", "&amp;", "two\nlines", "\r", "<b>", "", " é ", "&€" * 9000]


@pytest.fixture(params=[{}, {"directed": True}, {"linear": True}], ids=str)
def exported(request, tmp_path):
    given = [Graph("g", ["0", "1"], [label, "z"], [(1, 0, label)]) for label in LABELS]
    with pytest.warns(oofsg.InputWarning, match="unique"):
        run = oofsg.mine(given, 1, **request.param)
    run.export(tmp_path / "a.dot", where=True)
    return tmp_path / "a.dot", [(list(each.vertex_labels), list(each.edges)) for each in run]


def test_the_output_reads_back(exported):
    path, patterns = exported
    assert shapes(path) == patterns
    assert len(patterns) == len(LABELS)


@needs_graphviz
def test_graphviz_takes_the_output(exported):
    path, patterns = exported
    done = subprocess.run(["gc", "-n", path], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.split()[-2:] == [str(2 * len(patterns)), "total"]


@pytest.mark.parametrize(
    ("written", "label"),
    [
        ("{main}", "main"),
        (r"{for.cond:   \l  br i1 %c\l|{<s0>T|<s1>F}}", "for.cond:\nbr i1 %c\nT\nF"),
        (r"{\<bb\ 2\>:\l|a\ \|=\ \{1\};\l}", "<bb 2>:\na |= {1};"),
    ],
)
def test_a_record_is_labelled_by_its_fields(tmp_path, written, label):
    text = f'digraph {{ node [shape=record]; a [label="{written}"]; a -> a [label="{{x}}"] }}'
    assert shapes(graphs(saved(tmp_path, text))) == [([label], [(0, 0, "{x}")])]


def test_components_are_graphs_named_by_their_clusters(tmp_path):
    text = """digraph unit { use=test
        subgraph cluster_f { a; subgraph cluster_loop { b } a -> b [label=x] }
        subgraph cluster_g { c; d; e; d -> c; c -> e [style=invis] }
        b -> a [label=y]; lone }"""
    found = graphs(saved(tmp_path, text), components=True, class_column="use")
    assert [(g.name, list(g.vertex_labels), named_edges(g), g.graph_class) for g in found] == [
        ("unit:f", ["a", "b"], [("a", "b", "x"), ("b", "a", "y")], "test"),
        ("unit:g", ["c", "d", "e"], [("d", "c", "0")], "test"),
        ("unit:lone", ["lone"], [], "test"),
    ]


def test_the_hidden_files_of_llvm_are_pointed_out(tmp_path):
    (tmp_path / "._Z1fv.dot").write_text("digraph { a -> b }")
    with pytest.raises(InputError, match=r"holds no graphs.*name them: .*/\.\*\.dot"):
        graphs(tmp_path)
    (tmp_path / "calls.dot").write_text("digraph { f -> g }")
    assert "Hidden files" in str(notes(tmp_path))
    (tmp_path / "._Z1fv.dot").rename(tmp_path / "._calls.dot")  # which macOS would write
    assert not notes(tmp_path)


def test_a_stray_file_in_a_folder_gets_the_way_round_it(tmp_path):
    (tmp_path / "a.cfg").write_text(";; Function sum (sum, funcdef_no=6)\n\nint sum ()\n{\n")
    (tmp_path / "a.dot").write_text("digraph { a -> b }")
    with pytest.raises(InputError, match="Name only the files with graphs"):
        graphs(tmp_path)
