"""A model in SBML Level 3: a species and a rate rule for each state. All units are left out."""

import re
from collections.abc import Mapping, Sequence
from xml.etree import ElementTree as xml

import sympy as sp

SBML = "http://www.sbml.org/sbml/level3/version1/core"
MATHML = "http://www.w3.org/1998/Math/MathML"
TIME = "http://www.sbml.org/sbml/symbols/time"
NO_UNIT = "dimensionless"
LANGUAGE = {"level": "3", "version": "1", "xmlns": SBML, "xmlns:sbml": SBML}
UNITS = dict.fromkeys(["substanceUnits", "timeUnits", "extentUnits"], NO_UNIT)
FIXED = {"units": NO_UNIT, "constant": "true"}
VARYING = dict.fromkeys(["hasOnlySubstanceUnits", "boundaryCondition", "constant"], "false")
CONSTANTS = {sp.pi: "pi", sp.E: "exponentiale"}
OPERATORS = {sp.Add: "plus", sp.Mul: "times", sp.Pow: "power", sp.log: "ln", sp.Abs: "abs"}
OPERATORS |= {getattr(sp, name): name for name in ["exp", "sin", "cos", "tan", "tanh"]}


def element(tag: str, content: str | Sequence[xml.Element] = (), **attributes: str) -> xml.Element:
    node = xml.Element(tag, attributes)
    if isinstance(content, str):
        node.text = content
    else:
        node.extend(content)
    return node


def apply(operator: str, *operands: xml.Element) -> xml.Element:
    return element("apply", [element(operator), *operands])


def mathml(expr: sp.Expr, ids: Sequence[str]) -> xml.Element:
    if expr.is_Symbol and expr.name in ids:
        return element("ci", expr.name)
    if expr.is_Symbol and expr.name == "t":
        return element("csymbol", "t", encoding="text", definitionURL=TIME)
    if expr in CONSTANTS:
        return element(CONSTANTS[expr])
    if expr.is_Number:
        return element("cn", repr(float(expr)), **{"sbml:units": NO_UNIT})
    if expr.is_Mul and (parts := sp.fraction(expr))[1] != 1:
        return apply("divide", *(mathml(part, ids) for part in parts))
    if expr.func not in OPERATORS:
        raise ValueError(f"the export to SBML does not know {expr}")
    return apply(OPERATORS[expr.func], *(mathml(operand, ids) for operand in expr.args))


def species(name: str, place: str, level: float) -> xml.Element:
    start = str(level)
    return element("species", id=name, compartment=place, initialConcentration=start, **VARYING)


def rule(name: str, rate: xml.Element) -> xml.Element:
    return element("rateRule", [element("math", [rate], xmlns=MATHML)], variable=name)


def document(
    title: str,
    rates: Mapping[sp.Symbol, sp.Expr],
    values: Mapping[str, float],
    start: Sequence[float],
) -> bytes:
    """The ids are the symbols' names, and a `t` that has no value is time."""
    ids = [*map(str, rates), *values]
    if odd := [name for name in ids if not re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII)]:
        raise ValueError(f"SBML allows no id such as {odd[0]}")
    place = "habitat" + "_" * sum(name.startswith("habitat") for name in ids)
    habitat = element("compartment", id=place, spatialDimensions="3", size="1", **FIXED)
    lists = {
        "Compartments": [habitat],
        "Species": [species(s.name, place, level) for s, level in zip(rates, start, strict=True)],
        "Parameters": [element("parameter", id=n, value=str(values[n]), **FIXED) for n in values],
        "Rules": [rule(state.name, mathml(rate, ids)) for state, rate in rates.items()],
    }
    parts = [element(f"listOf{kind}", items) for kind, items in lists.items() if items]
    root = element("sbml", [element("model", parts, name=title, **UNITS)], **LANGUAGE)
    xml.indent(root)
    return xml.tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"
