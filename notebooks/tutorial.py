# %% [markdown]
# # Tutorial: from a blank file to a clean check
#
# Suppose that you have a draft on a vaccine that protects only in part. We will type its model and its results into a
# text file, let `lassa` check them, and mend what it finds. The draft is made up, and we have planted two mistakes in
# it. See if you can spot them first.
#
# You need a text editor, a terminal and [the `lassa` command](../book/command-line.md), but no Python. On this page,
# `write` stands for typing at the end of the file `mine.toml`, `edit` for changing it, and `run` for typing in a
# terminal.

# %% tags=["hide-cell"]
import contextlib
import io
import shlex
import tempfile
from pathlib import Path

import lassa
from lassa.cli import main
from lassa.display import flow_diagram, plots

folder = tempfile.TemporaryDirectory()
file = Path(folder.name, "mine.toml")
file.touch()


def write(text):
    file.write_text(file.read_text() + text)


def edit(old, new):
    assert file.read_text().count(old) == 1
    file.write_text(file.read_text().replace(old, new))


def run(command, status=0):
    """Run a command in the file's folder, show what it prints, and make sure of its exit status."""
    printed = io.StringIO()
    with contextlib.chdir(folder.name), contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        found = main(shlex.split(command)[1:])
    print(printed.getvalue(), end="")
    assert found == status


# %% [markdown]
# ## The draft
#
# People are born susceptible ($S$) and are vaccinated ($V$) at rate $\nu$. The vaccine multiplies the risk of infection
# ($I$) by $\sigma < 1$. Those who recover take no further part. The draft's model is
#
# $$
# \begin{aligned}
# S' &= \Lambda - \beta S I - (\mu + \nu) S, \\
# V' &= \nu S - \sigma \beta V I - \mu V, \\
# I' &= \beta (S + \sigma V) I - (\mu + \gamma) I.
# \end{aligned} \qquad (1)
# $$
#
# It gives the disease-free state, the Jacobian there, and the reproduction number:
#
# $$
# S_0 = \frac{\Lambda}{\mu + \nu}, \qquad V_0 = \frac{\nu \Lambda}{\mu (\mu + \nu)}, \qquad (2)
# $$
#
# $$
# J = \begin{pmatrix}
# -\mu & 0 & -\beta S_0 \\
# \nu & -\mu & -\sigma \beta V_0 \\
# 0 & 0 & \beta (S_0 + \sigma V_0) - (\mu + \gamma)
# \end{pmatrix}, \qquad (3)
# $$
#
# $$
# R_0 = \frac{\beta S_0}{\mu + \gamma}. \qquad (4)
# $$
#
# Its Theorem 1 says that the disease-free state is locally stable if $R_0 < 1$, and unstable if $R_0 > 1$.
#
# ## 1. Type the model
#
# A paper file needs only the equations and the names of the infected states. Every other name is a parameter, and is
# taken to be positive unless `[ranges]` says more. (`lassa new mine.toml` would give us a commented example to start
# from.)

# %%
write("""
title = "A vaccine that protects in part"
infected = ["I"]

[equations]
S = "Lambda - beta*S*I - (mu + nu)*S"
V = "nu*S - sigma*beta*V*I - mu*V"
I = "beta(S + sigma*V)*I - (mu + gamma)*I"

[ranges]
sigma = [0, 1]
""")
run("lassa analyse mine.toml", status=2)

# %% [markdown]
# We copied the third equation too faithfully. `beta(S + sigma*V)` could be a product or a function, and `lassa` does
# not guess. Exit status 2 always means that the input could not be used. We put in the `*`.

# %%
edit("beta(S", "beta*(S")
run("lassa analyse mine.toml")

# %% [markdown]
# This is already worth reading, with no claim typed. Look at the new infections: they are `lassa`'s choice of the split
# between $F$ and $V$, and [the file can choose another](../book/paper-file.md). A diagram drawn from the equations is a
# good test of our typing. An arrow that ends in the wrong place would show a term that we had copied wrongly.

# %% tags=["hide-input"]
model = lassa.load(file).model()
assert lassa.tidy(model.rate("S + V + I") - model.parse("Lambda - mu*(S + V + I) - gamma*I")) == 0
flow_diagram(model, {"S": (0, 0), "V": (1, 1), "I": (2, 0)})

# %% [markdown]
# ## 2. Type what the draft prints
#
# Each claim has the draft's own label, a `kind` that says what is claimed, and the formula **exactly as printed**.
# `[notation]` holds the draft's abbreviations.

# %%
write("""
[notation]
S_0 = "Lambda/(mu + nu)"
V_0 = "nu*Lambda/(mu*(mu + nu))"
R_0 = "beta*S_0/(mu + gamma)"

[[claims]]
item = "2"
kind = "equilibrium"
printed = { S = "S_0", V = "V_0" }

[[claims]]
item = "3"
kind = "jacobian"
printed = [
  ["-mu", "0", "-beta*S_0"],
  ["nu", "-mu", "-sigma*beta*V_0"],
  ["0", "0", "beta*(S_0 + sigma*V_0) - (mu + gamma)"],
]

[[claims]]
item = "4"
kind = "r0"
printed = "R_0"

[[claims]]
item = "theorem 1"
kind = "threshold"
printed = "R_0"
""")
run("lassa check mine.toml", status=1)

# %% [markdown]
# ## 3. Read the verdicts
#
# The disease-free state holds: that is a proof, for all values of the parameters. Three claims fail, from two mistakes.
# Here they are as cards, as `--report` would show them.

# %% tags=["hide-input"]
ledger = lassa.check(file)
assert ledger.one("3").wrong == ("1,1",)
ledger.select(verdict="fails")

# %% [markdown]
# The first mistake is in the corner of (3). Susceptible people leave by vaccination as well as by death, so $\nu$
# belongs there. It is a slip: the entry is negative either way.
#
# The second matters. Formula (4) counts infections of susceptible people and forgets those of vaccinated people. It
# takes Theorem 1 down with it: at the witness, the draft's $R_0$ is below 1 and the infection still invades.
#
# You need not take the program's word. Put a witness into the last entry of (3), which is the growth rate of a small
# outbreak, and into (4). The numbers are small so that you can do this by hand.
#
# ## 4. Mend the draft
#
# `--latex` prints the corrections, ready for the manuscript.

# %%
run("lassa check mine.toml --item 4 --latex", status=1)

# %% [markdown]
# The file need not hold the formula in that form: any equal one will do. We make the two changes in the draft's own
# notation. Now that the local theorem should hold, we also try a stronger one: that below threshold *every* solution
# tends to the disease-free state.

# %%
edit('["-mu", "0"', '["-(mu + nu)", "0"')
edit("beta*S_0/(mu + gamma)", "beta*(S_0 + sigma*V_0)/(mu + gamma)")
write("""
[[claims]]
item = "theorem 2"
kind = "global_threshold"
printed = "R_0"
""")
run("lassa check mine.toml --report check.html")

# %% [markdown]
# The check is clean, and its exit status is 0. `check.html` is one page with no outside file, to send to a co-author.
#
# ## 5. Did the mistake matter?
#
# Let us add some made-up values, and vary the vaccination rate. `--show` picks the columns, and `--plot out.png` would
# save a figure.

# %%
write("""
[values]
Lambda = 10
mu = 0.01
gamma = 0.09
beta = 0.0005
sigma = 0.25
nu = 0.1

[initial]
S = 999
V = 0
I = 1
""")
run("lassa simulate mine.toml --until 3000 --points 2 --sweep nu=0.02,0.1,1 --show I")

# %% [markdown]
# The infection persists at all three rates. The draft promised otherwise:

# %% tags=["hide-input"]
model = lassa.load(file).model()
rates = [i / 500 for i in range(101)]
drafted, correct = model.parse("beta*Lambda/((mu + nu)*(mu + gamma))"), lassa.r0(model)
curves = [[float(r.subs(model.with_values(nu=nu).values)) for nu in rates] for r in (drafted, correct)]
assert [value < 1 for value in curves[0]] == [nu > 0.04 for nu in rates] and min(curves[1]) > 1.25

fig, ax = plots.figure()
ax.plot(rates, curves[0], color=plots.PRINTED, linestyle="--", label="as drafted")
ax.plot(rates, curves[1], color=plots.CORRECT, label="correct")
ax.set(xlabel=r"vaccination rate $\nu$", ylabel="$R_0$", ylim=(0, 5.2))
plots.threshold(ax, y=1, label="threshold")
plots.label_lines(ax)
plots.finish(
    fig,
    alt="R0 against the vaccination rate. The drafted formula falls below 1 past 0.04; the correct one stays above 1.25.",
    caption=r"At the made-up values above, the drafted $R_0$ falls below 1 once $\nu > 0.04$. The correct one never "
    r"does: even with everyone vaccinated it is $\sigma\beta\Lambda/(\mu(\mu + \gamma)) = 1.25$.",
)
folder.cleanup()

# %% [markdown]
# ## 6. Keep it checked
#
# Keep `mine.toml` beside the manuscript, and change both together. `lassa check mine.toml` exits with status 1 as soon
# as a claim stops holding, so that one line is all that continuous integration needs.
#
# If you are a referee, do not mend the file. Add `expect = "fails"` to each claim that fails, and it becomes a record
# that anyone can rerun. That is how this book keeps [its errata](errata.ipynb).
#
# Next, [the paper file](../book/paper-file.md) lists every kind of claim, and [the checklist](../book/checklist.md)
# says which ones are most worth typing.
