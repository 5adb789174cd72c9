"""Small random ontologies in DL notation, over so few names that much follows and much clashes."""

from dlcompile.read import load_text

DECLARATIONS = "class A, B, C\nproperty r, s\ndata property d\n"
GOALS = ["A(a)", "B(b)", "A ⊑ B", "C ⊑ ⊥", "r(a, b)", "(∃r.B)(a)", "r ⊑ s", "a = b", "A ≡ C"]


def concept(rng, depth=2):
    if depth == 0 or rng.random() < 0.45:
        return rng.choice(["A", "B", "C", "A", "B", "C", "A", "B", "C", "¬A", "¬B", "⊤", "⊥", "{a}", "¬{b}"])
    role, left, right = rng.choice(["r", "r", "s", "r⁻"]), concept(rng, depth - 1), concept(rng, depth - 1)
    usual = [f"({left} ⊓ {right})", f"({left} ⊔ {right})", f"¬{left}", f"∃{role}.{left}", f"∀{role}.{left}"]
    rare = [
        f"≥2 {role}.{left}",
        f"≤1 {role}.{left}",
        f"≤1 {role}.⊤",
        "∃s.Self",
        "∃d.integer[≥ 2]",
        "∀d.{1}",
        "≤1 d.Literal",
    ]
    return rng.choice(usual * 3 + rare)


def axiom(rng):
    x, y = rng.choice("abc"), rng.choice("abc")
    name, other, role = rng.choice("ABC"), rng.choice("ABC"), rng.choice("rs")
    kinds = [
        [f"{concept(rng)} ⊑ {concept(rng)}", f"{name} ⊑ {concept(rng)}", f"{name} ⊑ {other}"],
        [f"{name} ≡ {concept(rng)}", f"Disjoint({name}, {other})", f"Domain({role}, {name})", f"Range({role}, {name})"],
        [f"{name}({x})", f"{name}({x})", f"({concept(rng)})({x})"],
        [f"{role}({x}, {y})", f"{role}({x}, {y})", f"d({x}, {rng.randint(1, 2)})"],
        [
            *("r ⊑ s", "Inverse(r, s)", f"Func({role})", "Func(d)", "Sym(r)", "Asym(s)", "Irrefl(r)", "Disjoint(r, s)"),
            *(f"{x} = {y}", f"{x} ≠ {y}", f"¬{role}({x}, {y})", f"Key({name}, d)"),
            *(f"{name}(?x) ∧ r(?x, ?y) → {other}(?y)", f"{name}(?x) ∧ s(?x, ?y) → ⊥"),
        ],
    ]
    return rng.choice(rng.choice(kinds))


def ontology(rng, size, annotate=lambda: ""):
    lines = [f"{axiom(rng)}  {annotate()}" for _ in range(size)]
    return load_text(DECLARATIONS + "individual a, b, c\n" + "\n".join(lines), "random.dl")
