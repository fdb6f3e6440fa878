"""The keys that each kind of claim takes, and the shape of each. A key that ends in ? may be left out.

formula     an expression                           sympy.Expr
formulas    a list of expressions                   tuple[sympy.Expr, ...]
table       name = expression                       dict[Symbol, sympy.Expr]
matrix      a list of rows                          sympy.ImmutableMatrix
relations   "a <= b < c", or a list of such         tuple[Relation, ...]
digits      a number as printed, "0.200"            str, as `decimal.Decimal` reads it
digit table name = number as printed                dict[Symbol, str]
number      an exact number                         sympy.Expr
numbers     a list of them                          tuple[sympy.Expr, ...]
values      name = number                           dict[Symbol, sympy.Expr]
name        a name                                  Symbol
names       a list of parameters of the model       tuple[Symbol, ...]
states      a list of states of the model           tuple[Symbol, ...]
point       state = expression, or one of POINTS    dict[Symbol, sympy.Expr] | str
product     matrices by name, "F*V^-1"              tuple[tuple[str, int], ...], each a name and 1 or -1
labels      a list of labels of other claims        tuple[str, ...]
text        free text                               str
flag        true or false                           bool
a tuple     one of its words                        str
"""

POINTS = ("disease_free", "endemic", "anywhere")
MATRICES = ("J", "F", "V", "K", "new", "moves")  # the model's own; a claim's `name` adds its printed matrix

_GIVEN = {"given?": "relations"}
_MATRIX = {"of?": "product", "order?": "states", "at?": "point", **_GIVEN}
_RUN = {"of": "formula", "until": "number", "values?": "values"}

KINDS: dict[str, dict[str, str | tuple[str, ...]]] = {
    "equilibrium": {"printed": "table", **_GIVEN},
    "equilibrium_value": {"printed": "table", **_GIVEN},
    "jacobian": {"printed": "matrix", "order?": "states", "at?": "point", **_GIVEN},
    "matrix": {"printed": "matrix", "of": "product", "order?": "states", "at?": "point", **_GIVEN},
    "determinant": {"printed": "formula", **_MATRIX},
    "trace": {"printed": "formula", **_MATRIX},
    "eigenvalues": {"printed": "formulas", **_MATRIX},
    "characteristic": {"printed": "formula", "variable": "name", **_MATRIX},
    "r0": {"printed": "formula", "block?": "states", **_GIVEN},
    "r0_value": {"printed": "digits", "of?": "formula", "block?": "states", "values?": "values"},
    "sensitivity": {
        "printed": "digit table",
        "of?": "formula",
        "block?": "states",
        "values?": "values",
        "unknown?": "names",
    },
    "threshold": {"printed": "formula", "side?": ("both", "below", "above"), **_GIVEN},
    "global_threshold": {"printed": "formula", **_GIVEN},
    "stable_if": {"printed": "relations", "then?": ("stable", "unstable"), **_GIVEN},
    "elimination": {"controls": "names", **_GIVEN},
    "identity": {"printed": "relations", "at?": "point", **_GIVEN},
    "inequality": {"printed": "relations", "at?": "point", **_GIVEN},
    "rate": {"printed": "formula", "of": "formula", **_GIVEN},
    "solution": {"printed": "formula", "of": "name", "ode": "formula", "start?": "formula", **_GIVEN},
    "bound": {"printed": "relations", "start?": "table", "eventually?": "flag", **_GIVEN},
    "invariant": {"printed?": "relations", **_GIVEN},
    "well_posed": {**_GIVEN},
    "monotone": {"printed": ("raises", "lowers"), "parameter": "name", "of?": "formula", "block?": "states", **_GIVEN},
    "effect": {
        "printed": ("raises", "lowers"),
        "parameter": "name",
        "over": "numbers",
        "measure?": ("final", "peak", "total"),
        **_RUN,
    },
    "course": {"printed": ("rises", "falls", "peaks", "dies out", "persists"), **_RUN},
    "conclusion": {"rests_on": "labels"},
    "cited": {"theorem": "text"},
    "definition": {},
    "unchecked": {"why": "text"},
}
