"""Every real solution of a polynomial system, by Groebner bases and certified root isolation."""

import itertools
import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import flint

from helpers.exact import budget
from helpers.exact.budget import TOO_LARGE
from helpers.exact.hurwitz import determinant
from helpers.exact.ideals import components, dimension, groebner, remainder
from helpers.exact.polynomials import Poly, evaluate, whole

BITS = 400  # accuracy of each coordinate
HAIRS = 10**40  # radii of a tiny sphere round a point, to its smallest coordinate
MOST_SOLUTIONS = 400  # complex ones, in one component


@dataclass(frozen=True, eq=False)
class Point:
    """A real solution. Its coordinates are polynomials in a root of the irreducible `minimal`."""

    minimal: Any
    coordinates: list[Any]
    balls: list[Any]

    def sign(self, poly: Poly) -> int:
        """The exact sign of a polynomial here."""
        with flint.ctx.workprec(2 * BITS):
            ball = evaluate(poly, self.balls, flint.arb)
        if ball > 0 or ball < 0:
            return 1 if ball > 0 else -1
        if evaluate(poly, self.coordinates, lambda c: flint.fmpq_poly([c])) % self.minimal == 0:
            return 0
        raise ValueError(f"a quantity is not zero, but too small to sign with {BITS} bits")

    def __eq__(self, other: Any) -> bool:
        return all(a.overlaps(b) for a, b in zip(self.balls, other.balls))


def multiplication_matrices(basis: list[Poly]) -> list[Any]:
    """How each variable acts on the remainders modulo a zero-dimensional basis; 1 comes first."""
    context = flint.fmpq_mpoly_ctx.from_context(basis[0].context())
    divisors = [context.from_dict(p.to_dict()) for p in basis]
    monomials = [(0,) * context.nvars()]
    images: list[list[dict[Any, Any]]] = [[] for _ in context.gens()]
    for monomial in monomials:  # grows as remainders bring in new monomials
        for variable, columns in zip(context.gens(), images):
            image = variable * context.term(exp_vec=monomial)
            before = None
            while image != before:
                before = image
                for divisor in divisors:
                    image %= divisor
            columns.append(image.to_dict())
            monomials += [m for m in columns[-1] if m not in monomials]
        budget.check()
        if len(monomials) > MOST_SOLUTIONS:
            raise ValueError(TOO_LARGE)
    return [flint.fmpq_mat([[c.get(m, 0) for c in cols] for m in monomials]) for cols in images]


def finite_solutions(basis: list[Poly]) -> list[Point]:
    """Real solutions of a zero-dimensional basis, through a linear form that separates them."""
    matrices = multiplication_matrices(basis)
    size = matrices[0].nrows()
    for weight in itertools.count():
        form = sum((m * weight**i for i, m in enumerate(matrices[1:], 1)), matrices[0])
        if form.minpoly().degree() == size and not repeated(form.charpoly()):
            break
        extra = square_free(basis, matrices) if weight == 0 else []
        if extra:
            return finite_solutions(groebner(basis + extra))
    coordinates = in_powers_of(form, matrices)
    return [
        point
        for minimal, _ in form.charpoly().factor()[1]
        for point in real_roots(minimal, [c % minimal for c in coordinates])
    ]


def square_free(basis: list[Poly], matrices: list[Any]) -> list[Poly]:
    """Polynomials in one variable each, which take away all multiplicity (Seidenberg's lemma)."""
    found = []
    for variable, matrix in zip(basis[0].context().gens(), matrices):
        minimal = matrix.minpoly()
        if part := repeated(minimal):
            simple = (minimal // part).numer()
            found.append(sum(c * variable**e for e, c in enumerate(simple.coeffs())))
    return found


def in_powers_of(form: Any, matrices: list[Any]) -> list[Any]:
    """Each variable as a polynomial in the separating form."""
    size = form.nrows()
    one = flint.fmpq_mat(size, 1, [1] + [0] * (size - 1))
    powers = [one]
    while len(powers) < size:
        powers.append(form * powers[-1])
    krylov = flint.fmpq_mat([power.entries() for power in powers]).transpose()
    return [flint.fmpq_poly(krylov.solve(matrix * one).entries()) for matrix in matrices]


def repeated(poly: Any) -> Any:
    """The repeated part of a polynomial in one variable, or None."""
    part = poly.gcd(poly.derivative())
    return part if part.degree() > 0 else None


def real_roots(minimal: Any, coordinates: list[Any], bits: int = 2 * BITS) -> list[Point]:
    """The points over the real roots of `minimal`, each coordinate to at least BITS bits."""
    with flint.ctx.workprec(bits):
        roots = [root.real for root, _ in minimal.complex_roots() if root.imag == 0]
        rows = [[flint.arb_poly(c)(root) for c in coordinates] for root in roots]
    if any(ball.rel_accuracy_bits() < BITS for row in rows for ball in row):
        return real_roots(minimal, coordinates, 2 * bits)
    return [Point(minimal, coordinates, row) for row in rows]


def samples(basis: list[Poly]) -> list[Point]:
    """Real points that meet every connected piece: those nearest to an arbitrary fixed point."""
    if not (free := dimension(basis)):
        return finite_solutions(basis)
    variables = basis[0].context().gens()
    rows = [[p.derivative(i) for i in range(len(variables))] for p in basis]
    rows.append([(97 + 2 * i * i) * v - 131 - 17 * i for i, v in enumerate(variables)])
    minors = [
        determinant([[row[j] for j in columns] for row in chosen])
        for chosen in itertools.combinations(rows, len(variables) - free + 1)
        for columns in itertools.combinations(range(len(variables)), len(variables) - free + 1)
    ]
    parts = list(components(groebner(basis + minors)))  # or each minor would be split in turn
    if any(dimension(part) == free for part in parts):
        raise ValueError("the equilibria form a continuum too degenerate to describe")
    return [point for part in parts for point in samples(part)]


def middle(ball: Any) -> Fraction:
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def passes_through(basis: list[Poly], point: Point) -> bool:
    """Whether real solutions lead away from a point: they then cross a tiny sphere round it."""
    if any(point.sign(p) for p in basis):
        return False
    centre = [middle(ball) for ball in point.balls]
    scale = math.ceil(HAIRS**2 / min((abs(c) for c in centre if c), default=1))
    context = basis[0].context()
    # Seen from the point and in radii, or the crossings would be too close to part in good time.
    local = flint.fmpq_mpoly_ctx.from_context(context).gens()
    views = [(HAIRS * v + round(scale * c)) / scale for v, c in zip(local, centre)]
    magnified = [whole(flint.fmpq_mpoly(p).compose(*views), context) for p in basis]
    sphere = sum(v**2 for v in context.gens()) - 1
    return any(samples(part) for part in components([*magnified, sphere]))


def solve(polys: list[Poly], regular: Poly) -> tuple[list[Point], list[list[Poly]]]:
    """The isolated real solutions, and a basis for each real continuum of solutions.

    Solutions at which `regular` is not zero are known to be isolated; they are looked for
    separately in case factorising does not part them from a continuum.
    """
    found: list[Point] = []
    continua: list[list[Poly]] = []
    for basis in sorted(components(polys), key=dimension, reverse=True):
        if any(not any(remainder(p, basis) for p in larger) for larger in continua):
            continue
        points = samples(basis)
        if dimension(basis):
            if any(passes_through(basis, point) for point in points):
                continua.append(basis)
            points += away_from(basis, regular)
        found += points
    distinct = [p for i, p in enumerate(found) if p not in found[:i]]
    return [p for p in distinct if not any(passes_through(c, p) for c in continua)], continua


def away_from(basis: list[Poly], poly: Poly) -> list[Point]:
    """The real solutions, finite in number, at which `poly` is not zero."""
    context = poly.context().append_gens("inverse")
    *variables, inverse = context.gens()
    *lifted, last = (p.compose(*variables, ctx=context) for p in [*basis, poly])
    return [
        Point(point.minimal, point.coordinates[:-1], point.balls[:-1])
        for part in components([*lifted, inverse * last - 1])
        for point in finite_solutions(part)
    ]
