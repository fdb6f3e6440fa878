# %% [markdown]
# # How verdicts are reached
#
# A paper is data here. Its model, and each thing that it prints, stand once in a [paper file](../book/paper-file.md). A
# package that knows no paper by name computes a verdict on each claim. This page says what those verdicts rest on, and
# how we test them.
#
# (method-verdicts)=
# ## What each verdict needs
#
# | Verdict | What it needs |
# | --- | --- |
# | `holds` | A proof that the [kernel](#method-kernel) has checked, for all values in range. Only a claim about numbers may hold numerically, and only a textbook theorem by citation. |
# | `equivalent` | It is right under another valid convention, which the verdict names: the square of $R_0$, another admissible split, or a formula that crosses 1 at the same place. |
# | `fails` | A witness: exact values in range, at which the claim is false. A claim about a table or a run fails at its own values. |
# | `undecided` | Neither was found within the [budget](#method-budgets). It says which step was missing. |
# | `unchecked` | The file says that the item is unreadable or missing. |
# | `definition` | The file says that the item asserts nothing. |
#
# The errata [count the verdicts](errata.ipynb#errata-bases) on the four papers by what they rest on.
#
# (method-kernel)=
# ## The search may be wrong; the kernel may not
#
# A claim becomes a *statement*: hypotheses, and a conclusion about the model. A *search* then looks for evidence in any
# way it likes, by factoring, sampling or guessing. Nothing trusts it. A small *kernel*, the folder `lassa/kernel`, checks
# the evidence by multiplying out polynomials and evaluating at exact points. Only the kernel can make a proof or an exact
# witness, and evidence that it rejects leaves the claim `undecided`. Each `certify_` call in the chapters passes through
# it too.
#
# The sign of an expression is *evident* if its form shows it, as for a sum of products of positive things. A
# certificate is a list of steps that make the wanted sign evident:
#
# | Step | What the kernel checks |
# | --- | --- |
# | Name an expression | That it is defined. The name has its evident sign. |
# | Rewrite | That the difference multiplies out to 0. |
# | Use an equation | That it is known, before one side replaces the other. |
# | Split into cases | That the cases leave no sign out, and each case. |
# | Quote a standard fact | Its hypotheses. The facts are the laws and tangents of roots, exp and log, the inequality of the means, and Sturm's count. |
#
# Every proof starts from an exact point that meets all its hypotheses, so nothing is proved of an empty region. Open the
# fold on this card to see a proof. `lassa check --json` gives each one in full.

# %%
import sympy as sp

import lassa

example = lassa.loads("""
infected = ["I"]
equations.I = "beta*I*(1 - I) - gamma*I"
claims = [{ item = "1", kind = "inequality", printed = "beta^2 > gamma^2", given = "beta > gamma" }]
""")
assert lassa.check(example)[0].basis == "proof"
lassa.check(example)["1"]

# %% [markdown]
# ## The cited theorems
#
# Algebra becomes dynamics through textbook theorems. For each, a short function of the kernel derives its hypotheses from
# the model and has them checked. The theorem itself is cited, and no machine has checked it.
#
# | Claim | What is checked | Theorem |
# | --- | --- | --- |
# | The disease-free state | It is at rest and not negative. Any other is empty, or unstable without disease. | |
# | Local stability | The signs of minors, block by block. No eigenvalue is approximated. | Routh and Hurwitz ([Gantmacher, 1959](../book/references.md#gantmacher1959)), Perron, Lyapunov and Malkin |
# | An invariant region, a bound | The flow on each face; a linear differential inequality. | Picard, Nagumo, Gronwall |
# | Global stability | Solutions are bounded. On their limit set one bound leads to the next, or a Lyapunov function never rises, until one point is left. | Comparison ([Smith, 1995](../book/references.md#smith1995)), LaSalle |
# | How many endemic states | They are the positive roots of one polynomial; the signs of its coefficients. | Intermediate values, Descartes |
# | The bifurcation | Zero is a simple eigenvalue, the rest are stable, and the sign of $a$. | Castillo-Chavez and Song |
# | A parameter's effect | The sign of a derivative, and no pole in between. | The mean value theorem |
#
# **What else a verdict trusts.** It trusts the reader of the paper file, and the code in `lassa/claims` that turns each kind
# of claim into its statement and joins the kernel's theorems. That includes the hypotheses that the package
# [adds](../book/paper-file.md), which each verdict shows, and the split into new infections. It trusts sympy to build,
# substitute into and differentiate expressions, and FLINT for polynomials and intervals. A verdict on a printed number
# also trusts the formula that the search found for $R_0$ or an equilibrium, and one on a run trusts the solver. Both are
# marked as numerical.
#
# (method-r0)=
# ## The reproduction number
#
# We follow [van den Driessche and Watmough (2002)](../book/references.md#vandendriessche2002), and check their five
# assumptions. Unless the file gives the split, a gain of an infected state is a new infection if it is not a transfer. A
# transfer is all or a share of what another infected state loses. So infected births and shedding count as new.
#
# $R_0$ is the maximum over the irreducible blocks of $FV^{-1}$. Leaving out the states that no new infection enters
# keeps each block small ([Diekmann, Heesterbeek and Roberts, 2010](../book/references.md#diekmann2010)).
# We never pick a block by trying values. If there are several disease-free states, each counts where it exists and no
# fuller one does, and a claim must hold at each. If there is none, every claim about that state fails, and the witness is
# a derivative that is not zero.
#
# ## Witnesses
#
# The search tries simple values first, and then seeded ones from $10^{-30}$ to $10^{30}$. Then it cuts lines and planes
# through the parameters, finds exactly where each formula changes sign on them, and tries every region. Floating point
# only nominates a point: it counts once the kernel confirms it, exactly or in intervals. Last, each value is made as simple as
# the fault allows.
#
# Here is an inequality of ours that is false only in an interval of width $2 \times 10^{-9}$. Sampling would pass it.

# %%
thin = lassa.loads("""
infected = ["I"]
equations.I = "beta*I*(1 - I) - I"
claims = [{ item = "1", kind = "inequality", printed = "(7*beta - 22)^2 > 49e-18" }]
""")
ledger = lassa.check(thin)
[beta] = ledger[0].witness.parameters.values()
assert abs(beta - sp.Rational(22, 7)) <= sp.Rational(1, 10**9)
ledger["1"]

# %% [markdown]
# (method-budgets)=
# ## Budgets
#
# Every search stops after a fixed number of steps, so that a verdict is the same on a slow machine and on a fast one. The
# budgets count points tried, terms of a polynomial, minors of a matrix and steps of a solver. Work inside sympy cannot be
# counted, so as a last resort a claim is stopped after 20 seconds of processor time. A claim that exhausts a budget is
# `undecided`, and the other claims still get their verdicts.
#
# A true claim can also stay `undecided` because the search finds no certificate. That is common for global stability when
# a population can die out, for endemic states with `exp` in the incidence, and for large Hurwitz determinants.
#
# ## How we test the verdicts
#
# `make test` does all of the following.
#
# **The search is made to lie.** It says that every sign is positive or every difference zero, or it offers a wrong
# disease-free state, witness or polynomial. No false claim may then hold, and no true one fail. Spoiled certificates must
# be refused.
#
# **Models with known traps are generated,** with random hypotheses, for every exact kind of claim. A route that shares no
# code with the package judges each verdict: z3 for the algebra, and simulation for the dynamics.
#
# **Every witness is rechecked by a second route.** That route takes the parsed file from the package and nothing else.
# It puts the witness into both sides with plain sympy and numpy, as a reader would. Each counterexample to a stability
# claim is also simulated, with scipy's solver.
#
# **Every formula that holds is spoiled.** We alter it in one place, once for each kind of change that applies. The second
# route must confirm each mutant that fails. A mutant may still be true, as when a factor is dropped from an expression
# that is only claimed to be positive, and then the second route must find no counterexample. We also expand and factor
# each formula, and no such rewriting may fail. A test keeps these counts current:
#
# | Change | Tried | Fails | Holds | Undecided |
# | --- | ---: | ---: | ---: | ---: |
# | A sign | 103 | 90 | 9 | 4 |
# | An index | 96 | 87 | 7 | 2 |
# | A power | 98 | 90 | 7 | 1 |
# | A dropped factor | 89 | 82 | 6 | 1 |
# | Expanded | 80 | 0 | 80 | 0 |
# | Factored | 78 | 0 | 78 | 0 |
#
# **Models that are none of the four.** On seeded, generated compartment models, the symbolic $R_0$ must equal the
# numerical spectral radius, and $R_0 - 1$ must have the sign of the leading eigenvalue. Textbook models must get their
# textbook verdicts, those with a backward bifurcation included.
#
# **Every notebook is rerun,** and its outputs compared with the stored ones. A figure's cell asserts what the figure shows.
#
# ## What no test shows
#
# - **That we copied the papers rightly.** A language model transcribed them from extracted text, and compared each
#   formula with that text a second time. Neither pass saw the typeset pages.
# - **That we read them rightly.** Which claim a sentence amounts to, how a model is repaired, and how much an error
#   weighs are model-labelled judgements. Each stands in the paper file, where you can
#   [dispute it](../book/contributing.md#dispute-a-verdict).
# - **That the prose of a proof is sound.** Its algebra is checked in cells, but no proof assistant has checked its logic.
