import numpy as np
from sympy.abc import d, k, r, x, y

from helpers import Model

model = Model({x: r * x * (1 - x / k) - x * y / (1 + x), y: x * y / (1 + x) - d * y})
p = {"r": 1, "k": 4, "d": 0.5}

assert [e.stability for e in model.equilibria(p)] == ["unstable"] * 3
assert model.simulate(p, [1, 1], t_end=100).y.shape[0] == 2
assert [(b.kind, b.value) for b in model.bifurcations(p, "k", (0.1, 9))] == [
    ("branch", 1),
    ("hopf", 3),
]
assert model.limit_cycle(p, [1, 1]).stability == "stable"
found = model.stability_map(p, {"k": np.linspace(0.1, 9, 200), "d": np.linspace(0.1, 0.9, 200)})
assert found.count.shape == (200, 200)
