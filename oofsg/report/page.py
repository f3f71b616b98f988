"""Puts together the HTML report of a run, as one page that needs no other file and no network.

The modules beside this one make the cards and the opening sections. Labels, names and all other
texts that come from a run must go through `escape`.
"""

from __future__ import annotations

import base64
import hashlib
import os
from collections.abc import Iterable, Iterator
from html import escape
from importlib.resources import files
from typing import TYPE_CHECKING, BinaryIO

from oofsg.base.units import plural
from oofsg.report.cards import bar, card
from oofsg.report.choice import Choice, choose
from oofsg.report.core import Core
from oofsg.report.findings import Findings
from oofsg.report.molecules import Molecules
from oofsg.report.motifs import Motifs
from oofsg.report.plot import effect_plot
from oofsg.report.settings import as_typed

if TYPE_CHECKING:
    from oofsg.results.view import RunView

_MAX_CLASSES = 20
_MAX_INPUTS, _MAX_CLASSES_NAMED = 3, 6
_MAX_WIDE_CARDS = 24  # up to here, each card has a row of the page and shows its molecules at once
_HINT = (
    '<p id="hint">A click on a card shows its fragment in whole molecules. Grey stubs show where '
    "it is attached in those.</p>"
)
_GO_WITH = {"by": "top", "seed": "shuffles"}  # Each means nothing without the other setting.
_MAX_SETTING = 200  # characters


def write_report(run: RunView, stream: BinaryIO) -> None:
    """Write one page that needs no other file and no network."""
    stream.writelines(part.encode(errors="replace") for part in _page(run))


def _page(run: RunView) -> Iterator[str]:
    choice = choose(run)
    cards = [card(run[number], run) for number in choice.ids]
    molecules, findings = Molecules(run, choice.ids), Findings(run)
    core, motifs = Core(run), Motifs(run)
    run.release_memory()  # for RDKit, which the drawings load
    layout = "wide" if molecules and len(cards) <= _MAX_WIDE_CARDS else _card_size(run)
    hint = _HINT if molecules and layout != "wide" else ""
    is_alone = not findings and not motifs  # Then the gallery needs no heading.
    script = _asset("page.js")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    yield f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{_inputs(run)}{_headline(run)} · oofsg</title>
<style>{_asset("page.css")}</style></head>
<body class="run">{_header(run)}
<main>{_notices(run, choice, findings)}{core.html()}{findings.html(molecules)}{motifs.html()}
<details id="patterns"{" open" * (len(findings) < len(run) or not run.settings["distinct"])}>
<summary{" hidden" * is_alone}>{plural(len(cards), "pattern")} to sort and filter</summary>
{_left_out(run, choice)}{effect_plot(cards, measured=run.measured)}
{_controls(run) if choice.ids else ""}{hint}
<div id="gallery" class="{layout}">
"""
    for each in cards:
        yield each.html(molecules.of(each), molecule=run.molecules, stubs=molecules.stubs(each))
    yield f"""</div>
<p id="nothing" hidden>No pattern on this page passes these filters.</p></details></main>
<footer><details><summary>{"Classes, settings" if run.classes else "Settings"} and levels</summary>
<aside>{_classes(run)}{_settings(run)}{_levels(run)}</aside></details></footer>
{molecules.definitions()}
<dialog><form method="dialog"><button>Close</button></form><div id="enlarged"></div></dialog>
{f"<script>{script}</script>" if choice.ids else ""}</body></html>
"""


def _asset(name: str) -> str:
    return files("oofsg.report").joinpath(name).read_text(encoding="utf-8")


def _card_size(run: RunView) -> str:
    """Node-link drawings and long arc diagrams need more room than formulas do."""
    longest = max((level.edges for level in run.levels if level.patterns), default=0)
    return "compact" if run.molecules or (run.kind.drawing == "arcs" and longest <= 4) else "roomy"


def _headline(run: RunView) -> str:
    graphs = plural(run.graph_count, "molecule" if run.molecules else "graph")
    size = run.measure.extent(run.population)
    return f"{plural(len(run), 'pattern')} in {graphs}{size}"


def _inputs(run: RunView) -> str:
    """Their names without their folders, which mean nothing to a reader elsewhere."""
    names = list(dict.fromkeys(map(os.path.basename, run.sources)))
    more = f" and {len(names) - _MAX_INPUTS:,} more" * (len(names) > _MAX_INPUTS)
    return f"{escape(', '.join(names[:_MAX_INPUTS]))}{more}: " * bool(names)


def _header(run: RunView) -> str:
    facts = [
        f"Run {run.id}",
        run.kind.description(run.directed),
        f"minimum support {run.min_support:,}",
        f"mined in {_duration(sum(level.seconds for level in run.levels))}",
    ]
    if 0 < len(run.classes) <= _MAX_CLASSES_NAMED:
        sizes = (f"{size:,} in class {escape(name)}" for name, size in run.classes.items())
        facts.insert(0, ", ".join(sizes))
    lines = " · ".join(facts), *map(escape, run.remarks_on_tests())
    title = f"<h1>{_inputs(run)}{_headline(run)}</h1>{''.join(f'<p>{line}</p>' for line in lines)}"
    return f"<header><div>{title}</div><b>oofsg</b></header>"


def _notices(run: RunView, choice: Choice, findings: Findings) -> str:
    cautions = filter(None, [*run.cautions, findings.notice])
    notices = [
        f'<p class="notice caution">{escape(each[0].upper() + each[1:])}</p>' for each in cautions
    ]
    if not run.finished:
        notices.append(
            '<p class="notice" id="partial"><b>Partial results.</b> The run is unfinished, so '
            "patterns may be missing. <code>oofsg resume</code> goes on with it.</p>"
        )
    elif not choice.ids and run.settings["max_p"] is not None:
        notices.append('<p class="notice">The run found no pattern that is significant.</p>')
    elif not choice.ids:
        notices.append(
            '<p class="notice">The run found no pattern. Try a lower support or looser limits.</p>'
        )
    if run.settings["approximate"]:
        notices.append(
            '<p class="notice" id="approximate"><b>Approximate.</b> Supports are greedy lower '
            "bounds, and patterns may be missing.</p>"
        )
    return "".join(notices)


def _left_out(run: RunView, choice: Choice) -> str:
    if left_out := len(run) - len(choice.ids):
        significant = f", the {choice.most_significant:,} most significant"
        return (
            f'<p class="notice" id="left-out"><b>This page leaves out '
            f"{plural(left_out, 'pattern')}.</b> It shows {len(choice.ids):,}, among them the "
            f"{choice.most_frequent:,} most frequent{significant * bool(choice.most_significant)} "
            "and the most frequent of each size. Sorting and filters see only these; "
            "<code>oofsg export</code> writes them all.</p>"
        )
    return ""


def _controls(run: RunView) -> str:
    tested = bool(run.classes) or run.measured
    orders = {"rank": "Order of choice"} if run.covers or run.settings["distinct"] else {}
    if run.scored:
        orders["score"] = "Highest score"
    if run.random_networks:
        orders["surprise"] = "Most surprising"
    if tested:
        orders |= {"p": "Lowest p-value", "effect": "Highest effect"}
    if run.kind.takes_points:  # The most frequent are mere pairs of points, which show no shape.
        orders["large"] = "Largest"
    orders |= {"support": "Most frequent", "rare": "Least frequent", "large": "Largest"}
    orders |= {"small": "Smallest", "label": "Labels, A to Z"}
    number = 'type="number" min="0"'
    fields = {
        "Sort by": f'<select name="order">{_options(orders.items())}</select>',
        "Has labels": '<input name="labels" type="search" list="labels" placeholder="any">',
        "Support ≥": f'<input name="support" {number} placeholder="{run.min_support}">',
        "Edges ≥": f'<input name="smallest" {number}>',
        "Edges ≤": f'<input name="largest" {number}>',
    }
    if tested or run.random_networks:
        fields["p-value ≤"] = f'<input name="p" {number} step="any" placeholder="1">'
    if run.classes:
        classes = _options([("", "any class"), *enumerate(run.classes)])
        fields["Commonest in"] = f'<select name="commonest">{classes}</select>'
    labels = "".join(f"<label>{name}{field}</label>" for name, field in fields.items())
    return (
        f'<form id="controls" autocomplete="off">{labels}<datalist id="labels"></datalist>'
        '<output id="count"></output></form>'
    )


def _options(choices: Iterable[tuple[object, str]]) -> str:
    return "".join(f'<option value="{value}">{escape(text)}</option>' for value, text in choices)


def _classes(run: RunView) -> str:
    if not run.classes:
        return ""
    largest = max(run.classes.values())
    rows = [
        [escape(name), bar(size / largest, index), f"{size:,}"]
        for index, (name, size) in enumerate(list(run.classes.items())[:_MAX_CLASSES])
    ]
    more = len(run.classes) - len(rows)
    note = f"And {more:,} more. " * bool(more)
    note += "A pattern's bars give the share of each class that contains it."
    if classless := run.graph_count - sum(run.classes.values()):
        note += f" In no class, and so in no test: {plural(classless, 'graph')}."
    return _section("Classes", ["Class", "", "Graphs"], rows, note)


def _levels(run: RunView) -> str:
    most = max((level.patterns for level in run.levels), default=0) or 1
    rows = [
        [
            str(level.edges),
            bar(level.patterns / most),
            f"{level.patterns:,}",
            _duration(level.seconds),
        ]
        for level in run.levels
    ]
    return _section("Levels", [run.kind.level_unit[1].capitalize(), "", "Patterns", "Time"], rows)


def _settings(run: RunView) -> str:
    rows = [
        [escape(name.replace("_", " ")), escape(_setting(value))]
        for name, value in as_typed(run.settings).items()
        if value is not None and value is not False and value not in ((), [])
        if name not in _GO_WITH or run.settings[_GO_WITH[name]]
    ]
    return _section("Settings", [], rows)


def _setting(value: object) -> str:
    text = "yes" if value is True else str(value)
    return text if len(text) <= _MAX_SETTING else text[:_MAX_SETTING] + "…"


def _section(title: str, heads: list[str], rows: list[list[str]], note: str = "") -> str:
    lines = ["".join(f"<th>{head}</th>" for head in heads)] if heads else []
    lines += ["".join(f"<td>{cell}</td>" for cell in row) for row in rows]
    table = "".join(f"<tr>{line}</tr>" for line in lines)
    return (
        f'<section id="{title.lower()}"><h2>{title}</h2><table>{table}</table>'
        f"{f'<p>{note}</p>' if note else ''}</section>"
    )


def _duration(seconds: float) -> str:
    if seconds < 1:
        return f"{seconds * 1000:.0f} ms" if seconds >= 0.001 else "&lt;1 ms"
    return f"{seconds:.1f} s" if seconds < 600 else f"{seconds / 60:,.0f} min"
