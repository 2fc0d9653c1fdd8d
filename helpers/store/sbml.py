"""A model in SBML Level 3: a species and a rate rule for each state. All units are left out."""

import re
from collections.abc import Mapping, Sequence
from xml.sax.saxutils import quoteattr

import sympy as sp

SBML = "http://www.sbml.org/sbml/level3/version1/core"
TIME = '<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol>'
MATH = '<math xmlns="http://www.w3.org/1998/Math/MathML">'
UNITS = 'substanceUnits="dimensionless" timeUnits="dimensionless" extentUnits="dimensionless"'
FIXED = 'units="dimensionless" constant="true"'
VARYING = 'hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"'
CONSTANTS = {sp.pi: "<pi/>", sp.E: "<exponentiale/>"}
OPERATORS = {sp.Add: "plus", sp.Mul: "times", sp.Pow: "power", sp.log: "ln", sp.Abs: "abs"}
OPERATORS |= {getattr(sp, name): name for name in ["exp", "sin", "cos", "tan", "tanh"]}


def mathml(expr: sp.Expr, ids: Sequence[str]) -> str:
    if expr.is_Symbol and expr.name in [*ids, "t"]:
        return f"<ci>{expr.name}</ci>" if expr.name in ids else TIME
    if expr in CONSTANTS:
        return CONSTANTS[expr]
    if expr.is_Number:
        return f'<cn sbml:units="dimensionless">{float(expr)!r}</cn>'
    if expr.func not in OPERATORS:
        raise ValueError(f"the export to SBML does not know {expr}")
    is_quotient = expr.is_Mul and sp.denom(expr) != 1
    name, parts = (
        ("divide", sp.fraction(expr)) if is_quotient else (OPERATORS[expr.func], expr.args)
    )
    return f"<apply><{name}/>{''.join(mathml(part, ids) for part in parts)}</apply>"


def document(
    title: str, rates: Mapping[sp.Symbol, sp.Expr], values: Mapping[str, float], start: list[float]
) -> bytes:
    """The ids are the symbols' names, and a `t` that has no value is time."""
    ids = [*map(str, rates), *values]
    if odd := [name for name in ids if not re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII)]:
        raise ValueError(f"SBML allows no id such as {odd[0]}")
    place = "habitat" + "_" * sum(name.startswith("habitat") for name in ids)
    lists = {
        "Compartments": [f'<compartment id="{place}" spatialDimensions="3" size="1" {FIXED}/>'],
        "Species": [
            f'<species id="{s}" compartment="{place}" initialConcentration="{level}" {VARYING}/>'
            for s, level in zip(rates, start, strict=True)
        ],
        "Parameters": [f'<parameter id="{n}" value="{v}" {FIXED}/>' for n, v in values.items()],
        "Rules": [
            f'<rateRule variable="{state}">{MATH}{mathml(rate, ids)}</math></rateRule>'
            for state, rate in rates.items()
        ],
    }
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<sbml level="3" version="1" xmlns="{SBML}" xmlns:sbml="{SBML}">',
        f"<model name={quoteattr(title)} {UNITS}>",
    ]
    for kind in filter(lists.get, lists):
        lines += [f"  <listOf{kind}>", *(f"    {i}" for i in lists[kind]), f"  </listOf{kind}>"]
    return "\n".join([*lines, "</model>", "</sbml>", ""]).encode()
