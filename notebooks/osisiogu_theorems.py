# %% [markdown]
# # Osisiogu: what is true instead
#
# The [last chapter](osisiogu.ipynb) showed that $R_{\mathrm{eff}} < 1$ does not end the disease in the model of
# [Osisiogu, Ezieke and Efor](../book/references.md#osisiogu). So what does the repaired model do? Its fate depends on two
# thresholds, $R_H$ among people and $R_R$ among rats.
#
# | Rats | People | The one stable state | Does it attract every positive solution? |
# | --- | --- | --- | --- |
# | $R_R \le 1$ | $R_H \le 1$ | No infection | [Yes](#osisiogu-extinction) |
# | $R_R \le 1$ | $R_H > 1$ | Infection in people only | Yes [if few people return to $S_H$](#osisiogu-slow-return); otherwise [open](#osisiogu-open) |
# | $R_R > 1$ | any $R_H$ | Infection in both | Yes [if rats cause enough of the cases](#osisiogu-spillover), as in Table 3; otherwise [open](#osisiogu-open) |
#
# The cells prove each algebraic step for all positive parameter values: a `certify` call stops the notebook if it cannot.
# The arguments that join the steps are in prose, and name the standard theorems that they rest on.

# %% tags=["hide-cell"]
import numpy as np
import sympy as sp
from scipy.stats import qmc

import lassa
from lassa import certify_equal, certify_sign, certify_sum
from lassa.display import plots, show, table

model = lassa.load("osisiogu").model("repaired")
S_H, E_H, I_H, J_H, T_H, S_R, I_R = model.states
alpha, beta_1, beta_2, delta, mu_H, mu_R, omega, phi, pi_H, pi_R, tau = model.parameters
people = [S_H, E_H, I_H, J_H, T_H]

# %% [markdown]
# ## Notation
#
# We keep the paper's names $V_{11}, \dots, V_{44}$ for the rates of leaving $E_H$, $I_H$, $J_H$ and $T_H$. One quantity is
# new. $\kappa$ is the probability that a newly infected person passes through all four classes alive, and becomes
# susceptible again. It is a product of four probabilities, so $\kappa < 1$.

# %%
V_11, V_22, V_33, V_44 = mu_H + alpha, mu_H + delta + phi, mu_H + delta + tau, mu_H + omega
R_H, R_R = lassa.r0(model, E_H), lassa.r0(model, I_R)
kappa = alpha / V_11 * phi / V_22 * tau / V_33 * omega / V_44
certify_sign(1 - kappa, ">")
show(R_H=R_H, R_R=R_R, kappa=kappa)

# %% [markdown]
# Our Lyapunov functions are built from $g(u) = u - 1 - \ln u$, which is zero at $u = 1$ and positive for all other
# $u > 0$. The *Volterra term* $x^* g(x/x^*)$ measures how far a class $x$ is from a level $x^*$.


# %%
def g(u):
    return u - 1 - sp.expand_log(sp.log(u), force=True)


def volterra(x, level):
    return level * g(x / level)


# %% [markdown]
# ## Solutions stay in a bounded region
#
# :::{prf:theorem} Invariant region
# :label: osisiogu-invariant
#
# From each non-negative state there is one solution. It exists for all $t \ge 0$, stays non-negative, and approaches the
# invariant region $\Gamma$ where $N_H \le \pi_H/\mu_H$ and $N_R \le \pi_R/\mu_R$. A class that is positive stays positive.
# :::
#
# **Proof.** The right-hand sides are polynomials, so a unique solution exists for a short time (Picard–Lindelöf). No
# rate is negative when its class is empty, so no class turns negative. Each class is lost at a rate proportional to its
# own size, so it cannot reach zero in a finite time either. The totals obey $N' \le \pi - \mu N$, hence
# $N \le \pi/\mu + (N(0) - \pi/\mu)e^{-\mu t}$. A bounded solution exists for all time. $\square$

# %%
for state in model.states:
    certify_sign(model.rhs[state].subs(state, 0), ">=", model.domain)
certify_sign(model.rate("N_H") - model.parse("pi_H - mu_H*N_H"), "<=", model.domain)
certify_equal(model.rate("N_R"), model.parse("pi_R - mu_R*N_R"))

# %% [markdown]
# ## The local threshold
#
# :::{prf:theorem} Local threshold
# :label: osisiogu-local
#
# The disease-free state is locally asymptotically stable if $\max(R_H, R_R) < 1$, and unstable if $\max(R_H, R_R) > 1$.
# :::
#
# **Proof.** The Jacobian has the eigenvalues $-\mu_H$, $-\mu_R$, $-V_{33}$, $-V_{44}$ and $\mu_R(R_R - 1)$, and the two
# roots of $x^2 + (V_{11} + V_{22})x + V_{11}V_{22}(1 - R_H)$. Both roots have negative real parts if $R_H < 1$, and one is
# positive if $R_H > 1$. $\square$

# %%
x = sp.Symbol("x")
linear = (x + mu_H) * (x + mu_R) * (x + V_33) * (x + V_44) * (x - mu_R * (R_R - 1))
quadratic = x**2 + (V_11 + V_22) * x + V_11 * V_22 * (1 - R_H)
certify_equal(lassa.determinant(x * sp.eye(7) - lassa.jacobian(model)), linear * quadratic)

# %% [markdown]
# ## First the rats, then the people
#
# Nothing human enters the rats' equations, so we can settle their fate first.
#
# :::{prf:lemma} The rats
# :label: osisiogu-rats
#
# If $R_R \le 1$, then $(S_R, I_R) \to (\pi_R/\mu_R, 0)$. If $R_R > 1$ and $I_R(0) > 0$, then
# $(S_R, I_R) \to (S_R^*, I_R^*)$, where $S_R^* = \mu_R/\beta_1$ and $I_R^* = \mu_R(R_R - 1)/\beta_1$.
# :::
#
# **Proof.** $S_R$ is positive for $t > 0$. In the first case take its Volterra term plus $I_R$, and in the second the
# Volterra terms of both classes. Each function has compact level sets, and the cell writes its derivative as a sum of
# terms that are never positive.

# %%
S_0, S_star, I_star = pi_R / mu_R, mu_R / beta_1, mu_R * (R_R - 1) / beta_1
below = [-mu_R * (S_R - S_0) ** 2 / S_R, -mu_R * (1 - R_R) * I_R]
above = [-pi_R * (S_R - S_star) ** 2 / (S_R * S_star)]
certify_sum(model.rate(volterra(S_R, S_0) + I_R), below, "<=", lassa.Domain().given("beta_1*pi_R <= mu_R^2"))
certify_sum(model.rate(volterra(S_R, S_star) + volterra(I_R, I_star)), above, "<=")

# %% [markdown]
# The derivative is zero only where $S_R$ is at its level. A solution that stays there has $S_R' = 0$, which fixes $I_R$
# too. [LaSalle's invariance principle](../book/references.md#lasalle1976) gives the limit. $\square$
#
# So the rats' force of infection $\beta_1 I_R$ tends to a constant $\Lambda$, the *spillover*. It is $\mu_R(R_R - 1)$ above
# the rats' threshold, and otherwise 0. The five human equations with this constant are the *limit system*.

# %%
Lambda = sp.Symbol("Lambda")
spillover = {I_R: Lambda / beta_1}
limit = lassa.Model({state: model.rhs[state].subs(spillover) for state in people}, infected=(E_H, I_H, J_H, T_H))
show(limit)

# %% [markdown]
# We use one standard result about limit systems ([Thieme, 1992](../book/references.md#thieme1992)). Suppose that, in
# $\Gamma$, every solution of the limit system tends to one of finitely many equilibria, and that no chain of solutions
# leads from an equilibrium back to itself. Then every solution of the full model tends to one of these equilibria too.
#
# ## When the infection dies out
#
# :::{prf:theorem} Extinction
# :label: osisiogu-extinction
#
# Every solution tends to the disease-free state if and only if $R_H \le 1$ and $R_R \le 1$.
# :::
#
# **Proof.** Let both be at most 1, so that $\Lambda = 0$. Weigh exposed and infectious people by the infections that they
# will cause: $L = \alpha E_H + V_{11} I_H$. In $\Gamma$ we have $S_H \le \pi_H/\mu_H$, so neither term of $L'$ is positive.

# %%
L = alpha * E_H + V_11 * I_H
terms = [-V_11 * V_22 * (1 - R_H) * I_H, -alpha * beta_2 * (pi_H / mu_H - S_H) * I_H]
region = limit.domain.given("S_H <= pi_H/mu_H", f"{R_H} <= 1")
certify_sum(limit.rate(L).subs(Lambda, 0), terms, "<=", region)

# %% [markdown]
# Where $L' = 0$, either $I_H = 0$ or $S_H = \pi_H/\mu_H$, and in $\Gamma$ the second forces the first. A solution that keeps
# $I_H = 0$ has $E_H = 0$. The remaining equations are then linear and stable, so the only invariant set is the
# disease-free state. By LaSalle's principle it attracts all of $\Gamma$. A loop from that state back to itself would have
# $L = 0$ throughout, so there is none, and Thieme's theorem carries the result to the full model.
#
# If either threshold is above 1, the next theorem gives another equilibrium, which stays where it is. $\square$
#
# ## When it stays
#
# :::{prf:theorem} Endemic states
# :label: osisiogu-endemic
#
# Besides the disease-free state, the model has exactly these non-negative equilibria.
#
# 1. If $R_R > 1$, one with infection in both rats and people. It is locally asymptotically stable.
# 2. If $R_H > 1$, one with infection in people only. It is locally asymptotically stable if $R_R < 1$, and unstable if
#    $R_R > 1$.
# :::
#
# **Proof of existence and uniqueness.** At an equilibrium, let $f$ be the flow of new human infections. It fixes each
# infected class in turn. A share $\kappa$ of it comes back, so $\mu_H S_H = \pi_H - (1 - \kappa) f$.

# %%
f = sp.Symbol("f")
level = {S_H: (pi_H - (1 - kappa) * f) / mu_H, E_H: f / V_11, I_H: alpha * f / (V_11 * V_22)}
level[J_H] = phi * level[I_H] / V_33
level[T_H] = tau * level[J_H] / V_44

# %% [markdown]
# One condition is left: $f$ must equal the flow $(\Lambda + \beta_2 I_H) S_H$ that these levels produce. The difference is
#
# $$
# q(f) = \Bigl(\frac{\Lambda}{\mu_H} + \frac{R_H f}{\pi_H}\Bigr)\bigl(\pi_H - (1 - \kappa) f\bigr) - f .
# $$

# %%
q = (Lambda / mu_H + R_H * f / pi_H) * (pi_H - (1 - kappa) * f) - f
certify_equal(sp.Matrix([limit.rhs[state] for state in people]).subs(level), sp.Matrix([-q, q, 0, 0, 0]))
certify_sign(q.diff(f, 2), "<")
certify_sign(q.subs(f, pi_H / (1 - kappa)), "<")

# %% [markdown]
# So $q$ is a concave parabola, and is negative at the value of $f$ that would empty $S_H$. If $\Lambda > 0$, then
# $q(0) > 0$, so $q$ has exactly one positive root, and there $S_H > 0$. If $\Lambda = 0$, the roots are 0 and
#
# $$
# f^* = \frac{\pi_H}{1 - \kappa}\Bigl(1 - \frac{1}{R_H}\Bigr),
# $$
#
# which is positive exactly if $R_H > 1$. The rats' own equations allow $\Lambda = 0$ always, and $\Lambda > 0$ only if
# $R_R > 1$. $\square$

# %%
certify_sign(q.subs(f, 0), ">")
certify_equal(q.subs({Lambda: 0, f: pi_H / (1 - kappa) * (1 - 1 / R_H)}), 0)

# %% [markdown]
# **Proof of stability.** The Jacobian is block triangular, so rats and people can be taken apart. Without infected rats,
# the rats' eigenvalues are $-\mu_R$ and $\mu_R(R_R - 1)$. With them, they are $-\mu_R$ and $-\mu_R(R_R - 1)$.

# %%
rats = sp.Matrix([model.rhs[S_R], model.rhs[I_R]]).jacobian([S_R, I_R])
for state, sign in [({S_R: S_0, I_R: 0}, 1), ({S_R: S_star, I_R: I_star}, -1)]:
    certify_equal((x * sp.eye(2) - rats.subs(state)).det(), (x + mu_R) * (x - sign * mu_R * (R_R - 1)))

# %% [markdown]
# For the people, we describe the equilibrium by its flow $f$ and its force of infection $\lambda^*$, and let $\pi_H$ follow
# from them. Every endemic state arises in this way, and no square root is needed.

# %%
force = Lambda + beta_2 * level[I_H]
star = level | {S_H: f / force}
balance = {pi_H: mu_H * star[S_H] + (1 - kappa) * f}
certify_equal(sp.Matrix([limit.rhs[state] for state in people]).subs(star).subs(balance), sp.zeros(5, 1))

# %% [markdown]
# Let $h \le 1$ be the share of human infections that come from people. The characteristic polynomial of the human block is
#
# $$
# \begin{aligned}
# &(x + V_{33})(x + V_{44})\bigl[(x + \mu_H + \lambda^*)(x + V_{11})(x + V_{22}) - h V_{11} V_{22}(x + \mu_H)\bigr] \\
# &\qquad - \kappa \lambda^* V_{11} V_{22} V_{33} V_{44} .
# \end{aligned}
# $$


# %%
def quintic(a, b, c, d, force, h, kappa):
    cubic = (x + mu_H + force) * (x + a) * (x + b) - h * a * b * (x + mu_H)
    return (x + c) * (x + d) * cubic - kappa * force * a * b * c * d


block = lassa.jacobian(limit, at=star)
certify_equal(
    lassa.determinant(x * sp.eye(5) - block), quintic(V_11, V_22, V_33, V_44, force, 1 - Lambda / force, kappa)
)

# %% [markdown]
# Now let the rates be any positive numbers, and write $h = 1/(1 + u)$ and $\kappa = 1/(1 + v)$, with $u \ge 0$ and $v > 0$.
# Once denominators are cleared, each Hurwitz determinant expands into terms with positive coefficients only.

# %%
*rates, u, v = sp.symbols("a b c d l u v")
cleared = sp.cancel((1 + u) * (1 + v) * quintic(*rates, 1 / (1 + u), 1 / (1 + v)))
ring = sp.ZZ[(*rates, mu_H, u, v)]
a0, a1, a2, a3, a4, a5 = map(ring, sp.Poly(cleared, x).all_coeffs())
second = a1 * a2 - a0 * a3
third = a3 * second - a1 * (a1 * a4 - a0 * a5)
fourth = (a3 * a4 - a2 * a5) * second - (a1 * a4 - a0 * a5) ** 2
hurwitz = {"$H_1$": a1, "$H_2$": second, "$H_3$": third, "$H_4$": fourth, "$H_5/H_4$": a5}

# %% tags=["hide-input"]
assert all(min(H.coeffs()) > 0 and H.subs(ring(u), 0) != 0 for H in [a0, *hurwitz.values()])
table(
    [(name, len(H), int(min(H.coeffs()))) for name, H in hurwitz.items()],
    ["Determinant", "Terms", "Smallest coefficient"],
)

# %% [markdown]
# Each keeps some terms at $u = 0$, so all are positive. By the
# [Routh–Hurwitz criterion](../book/references.md#gantmacher1959) the human block is stable, and the rats' block decides.
# $\square$
#
# ## What happens at a threshold
#
# :::{prf:theorem} Forward bifurcation
# :label: osisiogu-bifurcation
#
# As either threshold rises through 1, with the other below 1, the bifurcation is forward: a stable endemic state grows
# continuously out of the disease-free state.
# :::
#
# **Proof.** We raise $R_H$ through $\beta_2$, and $R_R$ through $\beta_1$. In each case zero is a simple eigenvalue at the
# threshold, and the [local theorem](#osisiogu-local) shows that the other eigenvalues are stable. The theorem of
# [Castillo-Chavez and Song](../book/references.md#castillochavez2004) then asks for the signs of two coefficients. We find
# $a < 0 < b$, which is the forward case. $\square$

# %%
among_people, among_rats = (lassa.bifurcation_coefficients(model, beta) for beta in (beta_2, beta_1))
certify_equal(among_people.a, -2 * (1 - kappa) * V_11**2 * V_22 / (pi_H * (V_11 + V_22)))
certify_sign(among_people.b, ">")
assert among_people.direction == among_rats.direction == "forward"
certify_equal(among_rats.a, -2 * mu_R**2 / pi_R)
certify_sign(among_rats.b, ">")


# %% tags=["hide-input"]
def endemic_level(varied, grid, **fixed):
    """I_H at the larger root of q, as one parameter runs over a grid and the rats are at their limit."""
    values = {name: value for name, value in model.with_values(**fixed).values.items() if name != varied}
    formulas = [q.diff(f, 2) / 2, q.diff(f).subs(f, 0), q.subs(f, 0), level[I_H] / f]
    formulas = [formula.subs(Lambda, mu_R * sp.Max(R_R - 1, 0)).subs(values) for formula in formulas]
    a, b, c, share = sp.lambdify(varied, formulas)(grid)
    return share * (b + np.sqrt(b**2 - 4 * a * c)) / (-2 * a)


grid = np.linspace(0.005, 3, 600)
unit_1, unit_2 = (beta / R for beta, R in [(beta_1, R_R), (beta_2, R_H)])
unit_1, unit_2 = (unit.subs(model.values) for unit in (unit_1, unit_2))
panels = [
    ("$R_H$", "$R_R = 0.5$", endemic_level(beta_2, grid * float(unit_2), beta_1=unit_1 / 2), grid > 1),
    ("$R_R$", "$R_H = 0.5$", endemic_level(beta_1, grid * float(unit_1), beta_2=unit_2 / 2), grid > 1),
    ("$R_H$", "$R_R = 1.2$", endemic_level(beta_2, grid * float(unit_2), beta_1=unit_1 * 6 / 5), grid > 0),
]
fig, axes = plots.figure(columns=3, height=2.9, sharey=True)
for ax, (name, title, stable, invades) in zip(axes, panels, strict=True):
    assert (stable[grid < 0.99] > 1).all() if invades.all() else (stable[grid < 0.99] < 1e-9).all()
    assert (np.diff(stable[invades]) > 0).all()
    ax.plot(grid, stable, color=plots.CORRECT, label="stable")
    ax.plot(grid[invades], 0 * grid[invades], color=plots.NEUTRAL, linestyle="--", label="unstable")
    ax.set(xlabel=name, title=title, xticks=[0, 1, 2, 3])
axes[2].plot(grid[grid > 1], panels[0][2][grid > 1], color=plots.NEUTRAL, linestyle="--")
axes[0].set_ylabel("$I_H$ at equilibrium")
axes[0].legend(loc="upper left")
plots.finish(
    fig,
    alt="Three bifurcation diagrams. In the first two a stable branch rises from zero as a threshold passes 1. "
    "In the third the rats are above threshold, and the stable branch is positive for every human threshold.",
    caption="Left and middle: the two forward bifurcations. Right: once the rats keep the virus, $R_H = 1$ is no longer "
    r"a threshold for the stable state. Table 3, with our $\beta_1$ and $\beta_2$ set to give the thresholds shown.",
)

# %% [markdown]
# ## What the controls can do
#
# :::{prf:theorem} The effort that elimination needs
# :label: osisiogu-effort
#
# If $R_R > 1$, no rates of isolation and treatment eliminate the infection. If $R_R \le 1$, it is eliminated exactly if
#
# $$
# \phi \ge \phi_c = \frac{\alpha \beta_2 \pi_H}{\mu_H(\mu_H + \alpha)} - \mu_H - \delta ,
# $$
#
# whatever the rate of treatment. The rats' condition is $\mu_R \ge \sqrt{\beta_1 \pi_R}$.
# :::
#
# **Proof.** By the [extinction theorem](#osisiogu-extinction) we need $R_R \le 1$ and $R_H \le 1$. The first contains
# neither control. The second does not contain $\tau$, and $1 - R_H = (\phi - \phi_c)/V_{22}$. $\square$

# %%
phi_c, mu_c = alpha * beta_2 * pi_H / (mu_H * V_11) - mu_H - delta, sp.sqrt(beta_1 * pi_R)
assert not R_R.has(phi, tau) and not R_H.has(tau)
certify_equal(1 - R_H, (phi - phi_c) / V_22)
certify_equal(R_R, (mu_c / mu_R) ** 2)

# %% tags=["hide-input"]
cases = {"Table 3": model, "Our counterexample": model.with_values(beta_1="1/100000", beta_2="1/100000")}
needs = [(phi, phi_c), (mu_R, mu_c)]
table(
    [
        (name, *(float(z.subs(case.values)) for pair in needs for z in (pair[0], sp.Max(pair[1], 0))))
        for name, case in cases.items()
    ],
    ["Values", r"$\phi$", r"$\phi$ needed", r"$\mu_R$", r"$\mu_R$ needed"],
    caption=r"Elimination needs both. The counterexample is Table 3 with our $\beta_1 = \beta_2 = 10^{-5}$.",
)

# %% [markdown]
# Short of elimination, the controls still change the endemic level.
#
# :::{prf:theorem} The endemic level
# :label: osisiogu-burden
#
# At an endemic state, $I_H^*$ falls as isolation $\phi$ rises, and rises with treatment $\tau$.
# :::
#
# **Proof.** Write $q$ as a function of $I_H$ in place of $f$. It is concave and $I_H^*$ is its larger root, so $q$ is
# falling there. The root therefore moves the way that a parameter moves $q$. $\square$

# %%
in_I = q.subs(f, V_11 * V_22 * I_H / alpha)
certify_sign(in_I.diff(phi), "<", lassa.Domain(closed=frozenset({Lambda})))
certify_sign(in_I.diff(tau), ">", lassa.Domain(closed=frozenset({Lambda})))

# %% [markdown]
# ## Does every outbreak settle?
#
# A locally stable state might still share the stage with a lasting cycle of outbreaks. The usual way to rule that out is a
# sum of Volterra terms. The difficulty here is the flow $\omega T_H$ back to the susceptible class, which closes a loop.
# We can overcome it in two cases. Both theorems allow $\omega = 0$, where $\kappa = 0$ and their conditions always hold.
#
# ### When the rats cause enough of the cases
#
# :::{prf:theorem} Global stability under spillover
# :label: osisiogu-spillover
#
# Let $R_R > 1$. Suppose that, at the endemic state, the share of human infections that come from rats is at least $\kappa$.
# Then that state attracts every solution with $I_R(0) > 0$.
# :::
#
# **Proof.** Split the flow $f$ into $f_R = \Lambda S_H^*$ from rats and $f_H = \beta_2 I_H^* S_H^*$ from people. The flow back
# is $\omega T_H^* = \kappa f$, and the hypothesis says $f_R \ge \kappa f$. Write each class as a multiple of its endemic
# level: $S_H = s S_H^*$, and likewise $e$, $i$, $j$ and $r$ for $E_H$, $I_H$, $J_H$ and $T_H$.

# %%
s, e, i, j, r = sp.symbols("s e i j r")
scaled = {state: ratio * star[state] for state, ratio in zip(people, (s, e, i, j, r), strict=True)}
f_R, f_H = Lambda * star[S_H], beta_2 * star[I_H] * star[S_H]


def rate(function):
    """The derivative of a function of the human classes along the limit system, in terms of s, e, i, j and r."""
    return limit.rate(function).subs(balance).subs(scaled)


# %% [markdown]
# Let $W$ be a sum of Volterra terms, weighted so that the flows between classes cancel. Its derivative is
#
# $$
# W' = -\sum \text{flow} \times g(\text{ratio}),
# $$
#
# over the rows of the table below.

# %%
weights = {S_H: 1, E_H: 1, I_H: V_11 / alpha, J_H: tau * omega / (V_33 * V_44), T_H: omega / V_44}
W = sum(weight * volterra(state, star[state]) for state, weight in weights.items())


# %%
def rows(recruited, dying, f, f_R, f_H, kappa):
    susceptible = [(recruited, 1 / s), (dying, s), (kappa * f, r / s)]
    infections = [(f_R, s / e), (f_H, s * i / e), (f, e / i)]
    return [*susceptible, *infections, (kappa * f, i / j), (kappa * f, j / r), (f_R - kappa * f, i)]


terms = rows(balance[pi_H], mu_H * star[S_H], f, f_R, f_H, kappa)
certify_equal(rate(W), -sum(flow * g(ratio) for flow, ratio in terms))

# %% tags=["hide-input"]
flows, ratios = zip(*rows(pi_H, mu_H * sp.Symbol("S_H_star"), *sp.symbols("f f_R f_H kappa")), strict=True)
assert all(lassa.Domain().positive(flow) for flow, _ in terms[:-1])
table([("ratio", *ratios)], ["flow", *(plots.math(flow) for flow in flows)])

# %% [markdown]
# Only the last flow could be negative, and the hypothesis says that it is not. So $W' \le 0$. Where $W' = 0$ we have $s = 1$
# and $e = i$. A solution that stays there has $S_H' = 0$, and $r = 1$ if $\omega > 0$. This forces $i = 1$, and the linear
# equations for $J_H$ and $T_H$ do the rest. Spillover makes every class positive at once, and $W$ has compact level sets. By
# LaSalle's principle the endemic state attracts all solutions of the limit system. It is stable, so no loop leads back to
# it, and Thieme's theorem applies. $\square$
#
# The paper's own values meet the condition easily, and so does our counterexample.

# %% tags=["hide-input"]
shares = []
for name, case in cases.items():
    endemic = max(lassa.endemic_equilibria(case, at_values=True), key=lambda state: state[I_R])
    from_rats = (beta_1 * I_R / model.parse("lambda")).subs(endemic).subs(case.values)
    shares.append((name, float(from_rats), float(kappa.subs(case.values))))
assert all(share > returning for _, share, returning in shares)
table(shares, ["Values", "Share of infections from rats", r"$\kappa$"])

# %% [markdown]
# ### When few people return
#
# Without infected rats that theorem is no help. We can instead pay for the loop with squares of deviations, provided that
# $\kappa$ is small. Whatever the other parameters, this covers all small enough $\omega$.
#
# :::{prf:theorem} Global stability under slow return
# :label: osisiogu-slow-return
#
# Let $\max(R_H, R_R) > 1$, and let $S_H^*$ belong to the endemic state with infected rats if $R_R > 1$, and to the one without
# them otherwise. If
#
# $$
# \kappa \Bigl(3 + \frac{2\alpha}{\mu_H}\Bigr) \le \frac{\mu_H S_H^*}{\pi_H},
# $$
#
# then that state attracts every positive solution. If $R_R \le 1$, the right side is $1/R_H$.
# :::
#
# **Proof.** Keep only the first three Volterra terms, and call their sum $U$. Let $\sigma = S_H - S_H^*$, and measure the other
# deviations as flows: $y_1, \dots, y_4$ are $f$ times $e - 1$, $i - 1$, $j - 1$ and $r - 1$. Then
#
# $$
# S_H^* U' = \kappa \sigma y_4 - (\mu_H S_H^* - \kappa f)\frac{\sigma^2}{S_H} - (\text{terms that are never negative}).
# $$

# %%
U = sum(weights[state] * volterra(state, star[state]) for state in (S_H, E_H, I_H))
spare = f_R * (g(1 / s) + g(s / e) + g(e / i) + g(i)) + f_H * (g(1 / s) + g(s * i / e) + g(e / i))
sigma, S = star[S_H] * (s - 1), star[S_H] * s
main = kappa * sigma * f * (r - 1) - (mu_H * star[S_H] - kappa * f) * sigma**2 / S
certify_equal(star[S_H] * rate(U), main - kappa * f * r * sigma**2 / S - star[S_H] * spare)

# %% [markdown]
# Only $\kappa \sigma y_4$ has no fixed sign. To absorb it, note that the infection term cancels from $(S_H + E_H)'$. So the
# $y_k$ obey *linear* equations driven by $\sigma$, and a sum of squares suits them:
#
# $$
# Q = \frac{(y_1 + V_{11}\sigma)^2}{2V_{11}} + \frac{y_2^2}{2V_{22}} + \frac{y_3^2}{2V_{33}} + \frac{y_4^2}{2V_{44}} .
# $$

# %%
z, (y_1, y_2, y_3, y_4) = S_H - star[S_H], (f * (state / star[state] - 1) for state in people[1:])
Q = (y_1 + V_11 * z) ** 2 / (2 * V_11) + y_2**2 / (2 * V_22) + y_3**2 / (2 * V_33) + y_4**2 / (2 * V_44)


def Q_rate(sigma, y_1, y_2, y_3, y_4, kappa):
    chain = y_2 * (y_1 - y_2) + y_3 * (y_2 - y_3) + y_4 * (y_3 - y_4)
    return (y_1 + V_11 * sigma) * (kappa * y_4 - mu_H * sigma - y_1) + chain


certify_equal(rate(Q), Q_rate(sigma, *(f * (ratio - 1) for ratio in (e, i, j, r)), kappa))

# %% [markdown]
# Completing squares shows, for any $0 < \kappa < 1$ and deviations of either sign, that
#
# $$
# \kappa \sigma y_4 + \frac{\kappa}{V_{11}} Q' \le \frac{2 \kappa V_{11}}{1 - \kappa}\,\sigma^2 .
# $$

# %%
k, d, *y = sp.symbols("kappa sigma y_1:5")
anywhere = lassa.Domain({k: (0, 1)} | dict.fromkeys([d, *y], (-sp.oo, sp.oo)))
squares = [(y[n] - y[n + 1]) ** 2 for n in range(3)] + [(y[0] - k * y[3] + (V_11 + mu_H) * d) ** 2]
squares.append(((1 - k**2) * y[3] - (V_11 - k * mu_H) * d) ** 2 / (1 - k**2))
margin = 4 * V_11**2 / (1 - k) - V_11**2 - mu_H**2 - (V_11 - k * mu_H) ** 2 / (1 - k**2)
certify_sign(margin, ">", anywhere)
excess = 2 * V_11 * (d * y[3] + Q_rate(d, *y, k) / V_11 - 2 * V_11 * d**2 / (1 - k))
certify_sum(-excess, [*squares, margin * d**2], ">=", anywhere)

# %% [markdown]
# In $\Gamma$ we have $S_H \le \pi_H/\mu_H$. So the derivative of $S_H^* U + \kappa Q/V_{11}$ is at most $-c\,\sigma^2$, where
# $c$ has the sign of the gap in the hypothesis.

# %%
c = (mu_H * star[S_H] - kappa * f) * mu_H / pi_H - 2 * kappa * V_11 / (1 - kappa)
gap = mu_H * star[S_H] / pi_H - kappa * (3 + 2 * alpha / mu_H)
certify_equal(c.subs(balance), (mu_H * gap / (1 - kappa)).subs(balance))

# %% [markdown]
# The derivative is zero only if $s = 1$ and $e = i$, and, when $\kappa > 0$, only if all $y_k = 0$. As before, LaSalle's
# principle sends each solution of the limit system with $E_H + I_H > 0$ to the endemic state. If $\Lambda > 0$ we are done.
#
# If $\Lambda = 0$, the solutions with $E_H = I_H = 0$ tend to the disease-free state instead. No other solution does, and
# none leaves the endemic state, so there is no loop. By Thieme's theorem a positive solution of the full model tends to one
# of the two. It cannot be the disease-free state: near it $L = \alpha E_H + V_{11} I_H$ grows, because $R_H > 1$. $\square$

# %%
growth = V_11 * V_22 * (R_H * S_H * mu_H / pi_H - 1) * I_H
certify_sign(model.rate(L) - growth, ">=", model.domain)

# %% [markdown]
# (osisiogu-open)=
# ### What stays open
#
# :::{prf:conjecture} Global stability for all parameters
# :label: osisiogu-conjecture
#
# If $\max(R_H, R_R) > 1$, the stable endemic state attracts every positive solution.
# :::
#
# We have no proof when most cases come from people and many people return to $S_H$. Here is the numerical evidence. We draw
# parameters over wide ranges, keep those that neither theorem covers, and start each run at a random state in $\Gamma$.

# %% tags=["hide-input"]
ranges = dict.fromkeys([alpha, phi, tau, omega], (1, 1000)) | {delta: (0.01, 10)}
ranges |= {Lambda: (1e-6, 1), R_H: (1.2, 30)} | dict.fromkeys(people, (1e-6, 1))
low, high = np.log(np.array(list(ranges.values()), float)).T
draws = np.exp(qmc.scale(qmc.Halton(len(ranges), scramble=False).random(1001)[1:], low, high))
drawn = dict(zip(ranges, draws.T, strict=True))
drawn[Lambda][::2] = 0
total, threshold = sum(drawn[state] for state in people), drawn.pop(R_H)
drawn |= {state: drawn[state] / total for state in people} | dict.fromkeys([mu_H, pi_H], np.ones(len(draws)))


def at_draws(formula):
    return sp.lambdify(list(drawn), formula)(*drawn.values())


drawn[beta_2] = threshold * at_draws(beta_2 / R_H)
square, slope, constant = (at_draws(term) for term in (q.diff(f, 2) / 2, q.diff(f).subs(f, 0), q.subs(f, 0)))
inputs = dict(drawn)
drawn[f] = (slope + np.sqrt(slope**2 - 4 * square * constant)) / (-2 * square)
uncovered = (at_draws(f_R - kappa * f) < 0) & (at_draws(gap) < 0)

times = np.r_[0, np.geomspace(1e-3, 200, 160)]
runs = lassa.sweep(limit, times, {name: values[uncovered] for name, values in inputs.items()}, rtol=1e-8, atol=1e-16)
target = np.array([at_draws(level[state])[uncovered] for state in people]).T
distance = np.abs(np.asarray(runs) / target[:, None] - 1).max(axis=2)
assert uncovered.sum() > 900 and (distance[:, -1] < 1e-5).all()

fig, ax = plots.figure(height=3)
ax.plot(times[1:], distance[:, 1:].T, color=plots.CORRECT, linewidth=0.5, alpha=0.08)
ax.set(xscale="log", yscale="log", ylim=(1e-5, 1e4), xlabel="time, in mean lifetimes")
ax.set_ylabel("distance from the endemic state")
plots.finish(
    fig,
    alt="Hundreds of curves of distance from the endemic state against time. All fall off the bottom of the chart.",
    caption=f"All {uncovered.sum()} runs of the limit system settle. The distance is the largest relative deviation of a "
    r"class. Values are ours, spread evenly in the logarithm: $\mu_H = \pi_H = 1$; $\alpha, \phi, \tau, \omega$ from 1 to "
    r"1000; $\delta$ from 0.01 to 10; $R_H$ from 1.2 to 30; $\Lambda$ from $10^{-6}$ to 1 in half of the draws, and 0 in the rest.",
)

# %% [markdown]
# This is evidence, not proof. Local stability *is* proved for all parameters, so a cycle cannot branch off the endemic state.
# A counterexample would have to be a separate attractor, away from it.
