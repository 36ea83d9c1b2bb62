"""The default method for dense inequalities and bounds, written from docs/method.md alone.

It needs exact Hessians. It leaves out equalities, warm starts, presolve, widening, the safeguard,
later rescaling and every ending. Names and step numbers are the page's: K9 is its kappa 9.
"""
from itertools import islice
from types import SimpleNamespace

import numpy as np
from numpy.linalg import eigvalsh, norm, solve

S, MU0, W0, EPS, TOL = 10, 1, 1e-9, 2.0**-52, 1e-6
KD, DELTA1, DELTA_MIN, GAMMA1, GAMMA2, GAMMA3 = 100, 1e-4, 1e-20, 100, 3, 4
K1, K2, K3, K4, K5, K6, K7, K8, K9, K10 = 0.1, 1e-4, 8, 0.1, 100, 0.9, 1e-4, 0.01, 100, 10
K11, EPS2, K37, K38, K39 = 0.3, 1e-15, 3, 4, 0.6
KEEP_MIN, KEEP_MAX, K12, K17, K18, K19, EPS1 = 1e-6, 0.01, 1e3, 0.1, 1e-4, 0.3, 1e-11
N1, K13, K14, K15, K16, K20 = 3, 0.3, 1, 0.3, 0.2, 0.01
Z_LO, Z_HI, GAMMA4, K23, K24, W_MAX, EPS3 = 1 / 8, 4, 4, 0.1, 100, 1e5, 1e-15
K25, K26, K27, N4, RHO_0, RHO_G, K28 = 0.01, 1e-6, 4, 20, 10, 0.25, 0.01
K29, R_MIN, V_MIN, EPS4 = 1e-6, 0.1, 0.01, 1e-8


def top(a, axis=None):
    return np.max(np.abs(a), axis=axis, initial=0)


def longest(rate, room):
    """The longest step up to 1 with step * rate <= room."""
    return np.min(room[rate > 0] / rate[rate > 0], initial=1)


def with_bounds(f, g, limit, lower, upper):
    """Append the finite bounds to the rows. f and g each return a value and two derivatives."""
    n = len(lower)
    b = np.c_[-lower, upper].ravel()
    A, b = np.kron(np.eye(n), [[-1], [1]])[np.isfinite(b)], b[np.isfinite(b)]

    def rows(x):
        value, J, H = g(x)
        return np.r_[value, A @ x - b], np.r_[J, A], np.r_[H, np.zeros((len(b), n, n))]
    return SimpleNamespace(f=f, g=rows, limit=np.abs(np.r_[limit, b]), m=len(limit) + len(b),
                           general=len(limit), bounds=lambda x: A @ x - b)


def iterate(P, x, phase):
    """Steps 0 to 8. Yields each point with mu and gamma, and then fills in the step from it."""
    m, barrier = P.m, phase == 1
    mu = MU0 / np.maximum(-P.g(x)[0], 1)  # Step 0
    last, R, t, reach, w, T, X0 = 0, np.inf, 1, 0, np.full(m, W0), 0, 1 + top(x[:-1])
    while True:
        (f, df, H), (g, J, G) = P.f(x), P.g(x)
        s, X = -g, 1 + top(x)
        gap, residual = mu @ s, top(df + mu @ J)
        mean = gap / max(m, 1)
        it = SimpleNamespace(phase=phase, x=x, mu=mu, gap=gap, gamma=residual + gap, f=f)
        yield it

        # Step 1
        damping = mean / min(X0, 1 + top(x[:-1]))**2 if phase == 1 else KD * gap * (gap <= T)
        K = H + np.tensordot(mu, G, 1) + damping * np.eye(len(x)) + J.T * (mu / s) @ J
        delta, least = 0, eigvalsh(K)[0]
        if least <= 0:
            delta = max(last / GAMMA2, DELTA_MIN) if last else DELTA1
            while least + delta <= 0:
                delta *= GAMMA3 if last else GAMMA1
            last = delta
        K += delta * np.eye(len(x))

        def system(a, df=df):
            d = solve(K, -df - (a / s) @ J)
            return d, (a + mu * (J @ d)) / s

        def steps(d, lam):
            return longest(J @ d, s), longest(mu - lam, mu)

        d0, lam0 = d, lam = system(np.zeros(m))  # Step 2
        ap, ad = steps(d0, lam0)
        T = 1e-11 * max(1, abs(f) / 100) if phase == 1 else TOL * abs(f)  # Step 3
        beta, omega = 0, np.ones(m)

        def phi(f, s):
            v = np.minimum(s / S, 1)
            return f + barrier * beta * omega @ (v - np.log(v))

        def slope(d):
            return df @ d + barrier * beta * omega * np.maximum(1 / s - 1 / S, 0) @ (J @ d)

        def central(theta):
            """cut(C(beta, theta)) and its r."""
            terms = P.limit + (phase != 1) * np.abs(J) @ np.abs(x)
            d, lam = system(np.maximum(omega * beta, EPS2 * mu * terms) * np.maximum(1 - s / S, 0)
                            + theta * (lam0 - mu) * (J @ d0))
            lam += omega * beta / np.maximum(s, S)
            rise, room = df @ (d - d0), (1 - K11) * abs(df @ d0)
            r = 1 if barrier or rise <= room else room / rise
            return d0 + r * (d - d0), lam0 + r * (lam - lam0), r

        if m:
            # Step 5
            sigma = np.clip((mu + ad * (lam0 - mu)) @ (s - ap * J @ d0) / gap, 0, 1)
            beta = max(sigma**3 * mean,
                       min(K1 * mean, K2 * residual),
                       (1 - ap)**K3 * min(K4 * abs(df @ d0) / m, K5 * mean),
                       K37 * (1 - t / reach)**K38 * abs(df @ d0) / m if t < reach else 0,
                       K6 * mean * (delta * d0 @ d0 >= K7 * gap),
                       K8 * T / m)
            w = np.maximum(w, s)
            omega = np.minimum(1, np.maximum(K9, K10 * np.abs(lam0)) * w / beta)

            # Step 6
            d, lam, r = central(0)
            beta *= r
            d1, lam1, _ = central(max(1 - beta / mean, 0)**2 * np.sqrt(ap * ad))
            if sum(steps(d1, lam1)) >= sum(steps(d, lam)):
                if not barrier or slope(d1) <= K11 * min(slope(d), 0):
                    d, lam = d1, lam1
            reach = steps(d, lam)[0]

        # Step 7
        keep, D, nu = np.clip(top(d) / X, KEEP_MIN, KEEP_MAX), min(slope(d), 0), 10 * EPS * abs(f)
        t = t0 = min(longest(J @ d, (1 - keep) * s), min(R, K12 * X) / top(d))
        arc = np.zeros(len(x))
        while True:
            b, before = t * J @ d, np.inf
            p = g + b
            for corrections in range(N1 + 1):
                trial = x + t * d + t * t * arc
                if np.any(P.bounds(trial) >= 0):
                    got = np.r_[np.full(P.general, -np.inf), P.bounds(trial)]
                    break
                got = P.g(trial)[0]
                harm = np.max((got - p)[p < 0] / ((1 - K13) * -p[p < 0]),
                              initial=np.maximum(lam, 0) @ (p - got) / (K14 * (nu - t * D)))
                if corrections == N1 or harm <= 1 or harm > (1 - K15) * before:
                    break
                q = got - p - t * t * J @ arc
                e = system(mu * (q + np.clip(K16 * q, 0, s / 2)), 0)[0]
                if norm(e) > t * norm(d):
                    break
                arc, before = e / t**2, harm
            fails = got >= K17 * np.maximum(np.minimum(p, 0), g)
            if fails.any():
                use = np.minimum(0.9 * s, s - K39 * np.clip(-p, 0, s))
                under = (b + np.sqrt(np.maximum(b * b + 4 * (got - p) * use, 0)))[fails]
                t *= min(np.clip(2 * si / ui, 0.1, 0.9) if ui > 0 else 0.5
                         for si, ui in zip(use[fails], under))
                continue
            change = phi(P.f(trial)[0], -got) - phi(f, s)
            if change <= K18 * t * D + nu or max(-D, change) < EPS1 * abs(phi(f, s)):
                break
            t *= np.clip(-t * D / (2 * (change - t * D)), 0.2, 0.5)
        R = 2 * t * top(d) if t < K19 * t0 else 4 * R
        vars(it).update(d=d, correction=arc, t=t, beta=beta, shift=delta, damping=damping)

        # Step 8
        x, s = trial, -got
        moved = mu + max(t, longest(mu - lam, (1 - keep) * mu)) * (lam - mu)
        mu = np.where(moved < 0.99 * keep * mu, 0.1 * mu, moved)
        mu = np.maximum(mu, K20 * omega * max(mu @ s / max(m, 1), beta) / s)


def two(a):
    return 2.0**np.round(np.log2(a))


def adopt(z, u, gamma=GAMMA4):
    z = np.where((Z_LO < z) & (z < Z_HI), 1, z)
    return np.where((1 / gamma < z / u) & (z / u < gamma), u, two(z))


def place(M, x, u):
    """Scaling, step 2."""
    def inside(margin):
        low, high = (margin * np.minimum(np.maximum(u, np.abs(b)), M.upper - M.lower)
                     for b in (np.nan_to_num(b, posinf=0, neginf=0) for b in (M.lower, M.upper)))
        return np.clip(x, M.lower + low, M.upper - high)
    margin, within = K25, np.all((M.lower <= x) & (x <= M.upper))
    while within and np.all(M.g(inside(1e-9))[0] < 0) and np.any(M.g(inside(margin))[0] >= 0):
        margin /= 10
    return inside(margin)


def resting(M, x, g, J, limit):
    """Which variables rest on a bound, and the share of each."""
    whole = np.max([np.abs(g), np.abs(limit), top(J * x, 1)], axis=0)
    share = top(J * x / np.where(whole > 0, whole, 1)[:, None], 0)
    near = np.minimum(x - M.lower, M.upper - x) <= np.abs(x)
    return (np.abs(x) < 1) & near & (share < K26), share


def row_scales(M, x, u):
    g, J, _ = M.g(x)
    return two(RHO_G / np.maximum(K28 * np.abs(g), top(J * u, 1)))


def from_rows(M, x, z, known, u, first):
    """Scaling, step 3: the new units. A size that it takes out of `known` stays out."""
    g, J, _ = M.g(x)
    known &= ~resting(M, x, g, J, M.limit)[0]
    z, rest = np.where(known, z, 0), np.abs(g - J @ (x * ~known))
    for _ in range(4):
        E = np.maximum(top(J * z, 1), rest)
        for j in np.flatnonzero(z == 0):
            if (rows := (E > 0) & (J[:, j] != 0)).any():
                size = np.exp(np.mean(np.log(E[rows] / np.abs(J[rows, j]))))
                z[j] = max(min(size, M.upper[j] - M.lower[j]), M.lower[j], -M.upper[j])
    guessed = ~known & (z > 0)

    def bend(moving):
        up, down = M.upper - x, x - M.lower
        move = moving * np.where(up >= down, 1, -1) * np.minimum(z, 0.9 * np.maximum(up, down))
        whole = np.abs(M.limit) + np.abs(J) @ (z * known) + np.abs(g) * ~(J * x * guessed).any(1)
        return top((M.g(x + move)[0] - g - J @ move)[whole > 0] / whole[whole > 0])

    if guessed.sum() <= N4 and (first or np.any(guessed & (z >= GAMMA4 * u))):
        if bend(guessed) > K27:
            for j in np.flatnonzero(guessed):
                for _ in range(8):
                    if (e := bend(np.arange(len(x)) == j)) > K27:
                        z[j] /= max(2, (e / K27)**0.25)
    return adopt(np.where(z > 0, z, u), u)


def scaled(M, u, rho):
    def g(x):
        value, J, H = M.g(x * u)
        return rho * value, rho[:, None] * J * u, rho[:, None, None] * H * np.outer(u, u)
    return g


def phase_one(M, x, u, rho):
    """Yields the iterates of Phase I, and returns the start of the main phase."""
    g, n = scaled(M, u, rho), len(x)
    W = 1 / np.clip(top(g(x / u)[1], 1), 1, 1e8)
    g = scaled(M, u, rho * W)
    v = g(x / u)[0].max()
    r = max(abs(v), R_MIN)

    def rows(y):
        value, J, H = g(y[:n])
        return value - y[n], np.c_[J, -np.ones(len(J))], np.pad(H, [(0, 0), (0, 1), (0, 1)])
    P = with_bounds(lambda y: (y[n], np.eye(n + 1)[n], 0), rows, W * rho * M.limit,
                    np.r_[M.lower / u, -r], np.r_[M.upper / u, np.inf])
    for k, it in enumerate(iterate(P, np.r_[x / u, v + r], 1)):
        if k and -g(it.x[:n])[0].max() >= min(V_MIN, max(it.gamma, EPS4) / 10):
            return it.x[:n] * u
        it.u, it.rho = u, rho * W
        yield it


def run(M, x0, count):
    """The iterates of Phase I, and `count` of the main phase, with the scales that they are in.

    M has f and g as in `with_bounds`, the rows' `limit`, and the bounds `lower` and `upper`.
    """
    size, W = np.abs(x0), M.upper - M.lower  # Scaling, step 1
    known = (M.lower <= x0) & (x0 <= M.upper) & (size > EPS3 * min(top(x0), 10))
    guess = np.where(W < W_MAX, np.minimum(W, np.maximum(1, K23 * W)), 1)
    z = np.where(known, np.where(W <= K24 * size, np.maximum(size, K23 * W), size),
                 np.maximum(np.abs(np.clip(x0, M.lower, M.upper)), guess))
    u, rho = adopt(z, 1, gamma=1), np.ones(len(M.limit))
    for placing in range(3):
        x, old = place(M, x0, u), np.r_[u, rho]
        if placing == 2:
            break
        u = from_rows(M, x, z, known, u, placing == 0)
        rho = row_scales(M, x, u)
        if np.array_equal(old, np.r_[u, rho]):
            break
    if np.any(-rho * M.g(x)[0] <= K29):
        u = from_rows(M, x, z, known, u, False)
        x = yield from phase_one(M, x, u, row_scales(M, x, u))

    (_, df, H), (g, J, _) = M.f(x), M.g(x)  # Scaling, step 4
    rests, share = resting(M, x, np.r_[g, 0], np.r_[J, [df]], np.r_[M.limit, 0])
    u = adopt(np.maximum(u, np.abs(x) / np.where(rests, np.maximum(share, np.abs(x)), 1)), u)
    rho = row_scales(M, x, u)
    rho_f = two(RHO_0 / max(top(df * u), K28 * top(np.diag(H) * u * u)))

    def f(x):
        value, df, H = M.f(x * u)
        return rho_f * value, rho_f * df * u, rho_f * H * np.outer(u, u)
    P = with_bounds(f, scaled(M, u, rho), rho * M.limit, M.lower / u, M.upper / u)
    for it in islice(iterate(P, x / u, 2), count):
        it.u, it.rho, it.rho_f = u, rho, rho_f
        yield it
