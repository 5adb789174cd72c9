"""Realisation on large data, beside other reasoners."""

from pathlib import Path

from benchmarks import reasoners
from benchmarks.harness import DOCS, Cost, Inputs, table
from dlcompile.modes.evaluate.plot import svg

LARGE = {"lubm1": 10, "uobm1": 1, "kaon2-wine_0": 100}
_LIMIT = 120
_METHOD = """## Large data

`realize --strict --format tsv -o FILE`, the median of three whole processes, beside `Konclude realization -w 2` on the
same triples. No cache is kept. lubm1 is Horn, uobm1 has disjunction and counting, and kaon2-wine_0 has a hard schema.
The answers are compared. We must have all of Konclude's rows, and it must find any row that it missed when it is given
only the facts near that individual.

![Time and memory of each reasoner](peers.svg)

"""
_OTHERS = f"""
HermiT is complete. reasonable computes the OWL 2 RL closure, which is not, and writes no file here.
Each had {_LIMIT} s.

"""


def measure(inputs: Inputs) -> str:
    costs: dict[str, dict[str, Cost]] = {}
    rows = []
    for name, copies in LARGE.items():
        files, joined = inputs.scaled(name, copies), inputs.joined(name, copies)
        our_file, their_file = inputs.scratch / "ours.tsv", inputs.scratch / "theirs.xml"
        ours, theirs = (
            reasoners.dlcompile("realize", files, our_file),
            reasoners.konclude("realization", joined, their_file),
        )
        found, expected = reasoners.our_memberships(our_file), reasoners.konclude_memberships(their_file)
        more = found - expected
        if expected - found or (more and _unconfirmed(more, files, inputs.scratch)):
            raise RuntimeError(f"Konclude does not bear out our answers on {name}")
        times = ours.seconds, theirs.seconds, theirs.seconds / ours.seconds
        memory = ours.megabytes, theirs.megabytes, ours.megabytes / theirs.megabytes
        rows.append([f"{name} × {copies}", len(found), len(more), *times, *memory])
        others = {
            "HermiT": reasoners.hermit(joined, their_file, _LIMIT),
            "reasonable": reasoners.reasonable(joined, _LIMIT),
        }
        costs[f"{name} × {copies}"] = {"dlcompile": ours, "Konclude": theirs, **others}
    _plot(costs)
    header = ["Data", "Memberships", "Konclude misses", "Ours, s", "Konclude, s", "Times faster"]
    rest = [[data, *(_said(own[peer]) for peer in ("HermiT", "reasonable"))] for data, own in costs.items()]
    main = table([*header, "Ours, MB", "Konclude, MB", "Share of memory"], rows)
    return _METHOD + main + _OTHERS + table(["Data", "HermiT", "reasonable"], rest)


def _unconfirmed(rows: set[tuple[str, ...]], files: list[str], scratch: Path) -> set[tuple[str, ...]]:
    """The rows that Konclude does not derive from the facts about their individuals and those that these link to."""
    schema, data = (Path(file).read_text(encoding="utf-8") for file in files)
    facts, near = [line.split(maxsplit=2) for line in data.splitlines()], {f"<{row[0]}>" for row in rows}
    near |= {value.removesuffix(" .") for subject, _, value in facts if subject in near}
    excerpt, output = scratch / "excerpt.ttl", scratch / "excerpt.xml"
    excerpt.write_text(schema + "".join(f"{' '.join(fact)}\n" for fact in facts if fact[0] in near), encoding="utf-8")
    reasoners.konclude("realization", excerpt, output)
    return rows - reasoners.konclude_memberships(output)


def _said(cost: Cost) -> str:
    if cost.status:
        return "did not finish" if cost.seconds >= _LIMIT else "failed"
    return f"{cost.seconds:.1f} s, {cost.megabytes:,.0f} MB"


def _plot(costs: dict[str, dict[str, Cost]]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 3.2), layout="constrained")
    for axes, unit in zip(figure.subplots(1, 2), ("seconds", "megabytes"), strict=True):
        for offset, reasoner in enumerate(next(iter(costs.values()))):
            done = {place: own[reasoner] for place, own in enumerate(costs.values()) if not own[reasoner].status}
            places = [place + (offset - 1.5) / 5 for place in done]
            bars = axes.bar(places, [getattr(cost, unit) for cost in done.values()], 0.19, label=reasoner)
            axes.bar_label(bars, fmt="%.1f" if unit == "seconds" else "%.0f", fontsize=8)
        axes.set_xticks(range(len(costs)), list(costs))
        axes.set_ylabel(f"{unit}, where it finished")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    (DOCS / "peers.svg").write_text(svg(figure), encoding="utf-8")
