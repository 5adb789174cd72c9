"""Partial matches and rough concepts: tests per search, a ranking of pizza, and trial checks on synthetic patients."""

import json
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks.harness import DLCOMPILE, DOCS, Inputs, run, table, timed
from dlcompile.model.axioms import SubClassOf
from dlcompile.model.notation import DEFAULT_NAMESPACE
from dlcompile.model.terms import XSD, local_name
from dlcompile.read import load
from dlcompile.read.text import parse_concept
from dlcompile.reason.reasoner import Reasoner

Column = NDArray[np.float64]
Mask = NDArray[np.bool_]

NAMES = 30
SET_SIZES = ([4], [2, 3, 4], [1, 1, 2, 2, 3])
REQUESTS = ("VegetarianPizza and hasTopping some SpicyTopping", "InterestingPizza and not MeatyPizza")
PATIENTS = 72_000
MEASUREMENTS = {
    # mean, standard deviation, decimal places
    "temperature": (37.4, 1.1, 1),
    "breaths": (19, 5, 0),
    "paCO2": (39, 6, 0),
    "pulse": (88, 18, 0),
    "leucocytes": (10_000, 4000, 0),
    "pH": (7.37, 0.07, 2),
    "thrombocytes": (190_000, 90_000, 0),
    "urine": (1.0, 0.5, 1),
    "oxygenation": (320, 90, 0),
    "systolic": (115, 22, 0),
}


def measure(inputs: Inputs) -> str:
    return "\n".join(["## Partial matches and rough concepts\n", _searches(inputs), _rankings(inputs), _trials(inputs)])


def _searches(inputs: Inputs) -> str:
    rows = []
    for sizes in SET_SIZES:
        ways = [[f"Way{way}Name{place}" for place in range(size)] for way, size in enumerate(sizes)]
        met = " ⊓ ".join(f"Met{place}" for place in range(NAMES - 1 - sum(sizes)))
        file = inputs.scratch / "pair.dl"
        file.write_text(f"Offer ⊑ {met}\nRequest ≡ {met} ⊓ ({' ⊔ '.join(map(' ⊓ '.join, ways))})\n", encoding="utf-8")
        cost = run([*DLCOMPILE, "match", file, "--offer", "Offer", "--request", "Request", "--format", "json"])
        found = json.loads(cost.output)
        right = found["complete"] and sorted(list(map(local_name, names)) for names in found["ignoring"]) == ways
        rows.append([", ".join(map(str, sizes)), found["tests"], 2**NAMES, cost.seconds, right])
    return (
        f"`match` finds all minimal sets for a pair with {NAMES} names, with sets of known sizes planted.\n\n"
        + table(["Sizes of the sets", "Subsumption tests", "Subsets", "Seconds", "All found"], rows)
    )


def _rankings(inputs: Inputs) -> str:
    files, rows = inputs.files("pizza"), []
    reasoner = Reasoner(load(files))
    reasoner.check()
    for request in REQUESTS:
        cost = run([*DLCOMPILE, "match", *files, "--request", request, "--format", "json"])
        found = json.loads(cost.output)
        singly = found["tests"] * _seconds_for_one_test(reasoner, request)
        ranked = len(found["ranking"])
        rows.append([f"`{request}`", ranked, found["tests"], cost.seconds, singly / cost.seconds, found["complete"]])
    return (
        "`match --request` ranks every class of pizza. The baseline is as many separate runs of the reasoner as there "
        "are tests, estimated from one.\n\n"
        + table(["Request", "Classes", "Tests", "Seconds", "Times faster than the baseline", "Complete"], rows)
    )


def _seconds_for_one_test(reasoner: Reasoner, request: str) -> float:
    question = SubClassOf(*(parse_concept(text, reasoner.ontology) for text in ("Margherita", request)))
    return timed(lambda: reasoner.entails([question]))[1]


def _trials(inputs: Inputs) -> str:
    chance = np.random.default_rng(0)
    values = {
        name: np.abs(chance.normal(mean, deviation, PATIENTS)).round(places)
        for name, (mean, deviation, places) in MEASUREMENTS.items()
    }
    infected = chance.random(PATIENTS) < 0.3
    expected, profiles = _direct_checks(values, infected)
    data, alike = inputs.scratch / "patients.nt", inputs.scratch / "alike.dl"
    _write_patients(data, values, infected)
    classes = [np.flatnonzero(profiles == profile).tolist() for profile in np.unique(profiles)]
    lines = (" ~ ".join(f"p{patient}" for patient in members) + "\n" for members in classes if len(members) > 1)
    alike.write_text("".join(lines), encoding="utf-8")
    rows = []
    for files, pairs in ([data], 0), ([data, alike], sum(len(members) * (len(members) - 1) for members in classes)):
        question = "-q", "Septic", "--trials", "TrialA", "TrialB", "TrialC", "--format", "json"
        cost = run([*DLCOMPILE, "rough", DOCS.parent / "ontologies" / "trials.dl", *files, *question])
        found = json.loads(cost.output)
        equal = found["exact"] and {(local_name(patient), group) for patient, group in found["certain"]} == expected
        rows.append([PATIENTS, pairs, len(found["certain"]), cost.seconds, cost.megabytes, equal])
    return (
        "`rough --trials` makes the four checks of `ontologies/trials.dl` on synthetic patients with 11 values each. "
        "In the second row, patients with the same signs are also stated to be indiscernible, in chains.\n\n"
        + table(
            ["Patients", "Indiscernible pairs implied", "Rows", "Seconds", "MB", "Equal to direct evaluation"], rows
        )
    )


def _write_patients(file: Path, values: dict[str, Column], infected: Mask) -> None:
    columns = {"infected": ("boolean", [str(value).lower() for value in infected])}
    for name, (_, _, places) in MEASUREMENTS.items():
        columns[name] = "decimal" if places else "integer", [f"{value:.{places}f}" for value in values[name]]
    with file.open("w", encoding="utf-8") as stream:
        for name, (datatype, texts) in columns.items():
            stream.writelines(
                f'<{DEFAULT_NAMESPACE}p{patient}> <{DEFAULT_NAMESPACE}{name}> "{text}"^^<{XSD}{datatype}> .\n'
                for patient, text in enumerate(texts)
            )


def _direct_checks(values: dict[str, Column], infected: Mask) -> tuple[set[tuple[str, str]], NDArray[np.int64]]:
    """The rows by plain arithmetic, and a number for each patient that says which signs they have."""
    signs = [
        (values["temperature"] > 38) | (values["temperature"] < 36),
        (values["breaths"] > 20) | (values["paCO2"] < 32),
        values["pulse"] > 90,
        (values["leucocytes"] < 4000) | (values["leucocytes"] > 12_000),
    ]
    kidneys, lungs, circulation = values["urine"] < 0.5, values["oxygenation"] <= 250, values["systolic"] < 90
    failures = [values["pH"] <= 7.30, values["thrombocytes"] < 80_000, kidneys, lungs, circulation]
    inflamed, failing = np.sum(signs, axis=0), np.sum(failures, axis=0)
    suspect = infected & (inflamed >= 2)
    bone, strict = suspect & (failing >= 1), suspect & (failing >= 3)
    trials = [
        bone & (inflamed >= 3),
        suspect & (lungs | (values["systolic"] <= 100)),
        suspect & (kidneys | circulation),
    ]
    some, every = np.any(trials, axis=0), np.all(trials, axis=0)
    checks = {
        "in-a-trial-but-not-possible": some & ~bone,
        "in-all-trials-but-not-definite": every & ~strict,
        "possible-but-in-no-trial": bone & ~some,
        "definite-but-not-in-all-trials": strict & ~every,
    }
    rows = {(f"p{patient}", check) for check, holds in checks.items() for patient in np.flatnonzero(holds)}
    return rows, np.ravel_multi_index([infected, *signs, *failures], (2,) * 10)
