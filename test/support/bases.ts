/** Each space with its basis in closed form, and the bounded window of its domain in which tests look. */
import {
  Chebyshev,
  ConstantSpace,
  CosSpace,
  CustomSpace,
  Fourier,
  FunctionMap,
  Hardy,
  Hermite,
  HermiteFunctions,
  Jacobi,
  JacobiWeight,
  Laguerre,
  LaguerreFunctions,
  Laurent,
  Legendre,
  Line,
  LogWeight,
  MappedSpace,
  Normalized,
  PiecewiseSpace,
  SinSpace,
  SumSpace,
  Taylor,
  Ultraspherical,
} from "funspace";

const total = (count, term) => Array.from({ length: count }, (_, l) => term(l)).reduce((s, t) => s + t, 0);
const binomial = (x, k) => (k === 0 ? 1 : (binomial(x, k - 1) * (x - k + 1)) / k);
const factorial = (n) => (n === 0 ? 1 : n * factorial(n - 1));
const unit = (x, a, b) => Math.max(-1, Math.min(1, (2 * x - a - b) / (b - a)));
const angle = (x, a, b) => (2 * Math.PI * (x - a)) / (b - a);
const t = (k, s) => Math.cos(k * Math.acos(s));

/** DLMF 18.5.8, 18.5.13 and 18.5.12. */
const p = (n, beta, alpha, s) =>
  total(
    n + 1,
    (l) => binomial(n + alpha, n - l) * binomial(n + beta, l) * ((s - 1) / 2) ** l * ((s + 1) / 2) ** (n - l),
  );
const h = (n, s) =>
  total(
    (n >> 1) + 1,
    (l) => ((-1) ** l * factorial(n) * (2 * s) ** (n - 2 * l)) / (factorial(l) * factorial(n - 2 * l)),
  );
const l = (n, alpha, s) => total(n + 1, (j) => (binomial(n + alpha, n - j) * (-s) ** j) / factorial(j));
const hermiteNorm = (n) => Math.sqrt(2 ** n * factorial(n) * Math.sqrt(Math.PI));

/** `lacks` names the laws that cannot hold: a sum has no transform, a polynomial on the line no integral, and so on. */
const basis = (space, phi, window = [space.domain.left, space.domain.right], lacks = []) => ({
  space,
  phi,
  window,
  lacks,
});

export const chebyshev = (a, b) => basis(Chebyshev([a, b]), (k, x) => t(k, unit(x, a, b)));
export const fourier = (a, b) =>
  basis(Fourier([a, b]), (k, x) => (k % 2 === 1 ? Math.sin : Math.cos)(Math.ceil(k / 2) * angle(x, a, b)));
export const jacobi = (beta, alpha, a, b) =>
  basis(Jacobi(beta, alpha, [a, b]), (k, x) => p(k, beta, alpha, unit(x, a, b)));

/** DLMF 18.5.11: C_n(cos θ) = Σ (λ)_j (λ)_(n-j) cos((n - 2j)θ) / (j! (n - j)!). */
export function ultraspherical(lambda, a, b) {
  const ratio = (j) => binomial(lambda + j - 1, j);
  return basis(Ultraspherical(lambda, [a, b]), (n, x) =>
    total(n + 1, (j) => ratio(j) * ratio(n - j) * t(n - 2 * j, unit(x, a, b))),
  );
}

const waves = (space, power) => {
  const { left, right } = space.domain;
  return basis(space, (k, x) => ({
    re: Math.cos(power(k) * angle(x, left, right)),
    im: Math.sin(power(k) * angle(x, left, right)),
  }));
};

export const laurent = waves(Laurent([-1, 2]), (k) => (k % 2 === 0 ? k / 2 : -(k + 1) / 2));
export const cosines = basis(CosSpace([0, 4]), (k, x) => Math.cos(k * angle(x, 0, 4)));
export const sines = basis(SinSpace([1, 4]), (k, x) => Math.sin((k + 1) * angle(x, 1, 4)));
export const hermiteFunctions = basis(
  HermiteFunctions(),
  (k, x) => (Math.exp((-x * x) / 2) * h(k, x)) / hermiteNorm(k),
  [-3, 3],
);

export const weighted = (beta, alpha, inner) => {
  const [a, b] = inner.window;
  const weight = (s) => (1 + s) ** beta * (1 - s) ** alpha;
  return basis(JacobiWeight(beta, alpha, inner.space), (k, x) => weight(unit(x, a, b)) * inner.phi(k, x), [
    a + 0.1,
    b - 0.1,
  ]);
};

export const pieces = basis(PiecewiseSpace(Chebyshev([-1, 0.5]), Legendre([0.5, 2])), (k, x) =>
  k % 2 === 0
    ? x < 0.5
      ? t(k / 2, unit(x, -1, 0.5))
      : 0
    : x < 0.5
      ? 0
      : p((k - 1) / 2, 0, 0, unit(x, 0.5, 2)),
);

const ray = basis(Chebyshev([1, Infinity]), (k, x) => t(k, (x - 2) / x), [1, 5], ["integral"]);
const root = weighted(0.5, 0, chebyshev(0, 2));

/** The Chebyshev polynomials of the third kind, V_k = U_k - U_(k-1). */
const thirdKind = CustomSpace({
  name: "ThirdKind",
  base: Ultraspherical(1),
  bandwidth: 1,
  toBase: (c) => c.map((term, k) => term - (c[k + 1] ?? 0)),
  fromBase: (c) => c.map((_, k) => c.subarray(k).reduce((sum, term) => sum + term)),
});

export const BASES = [
  chebyshev(-1, 1),
  chebyshev(2, 5),
  ultraspherical(1, -1, 1),
  ultraspherical(2, 0, 3),
  ultraspherical(0.5, -2, 1),
  ultraspherical(-0.3, 0, 2),
  fourier(0, 2 * Math.PI),
  fourier(-1, 2),
  jacobi(0, 0, 0, 3),
  jacobi(-0.5, -0.5, -1, 1),
  jacobi(1.5, -0.3, -2, 1),
  basis(Normalized(Legendre()), (k, x) => Math.sqrt(k + 0.5) * p(k, 0, 0, x)),
  basis(Normalized(Chebyshev([0, 2])), (k, x) => Math.sqrt((k === 0 ? 1 : 2) / Math.PI) * t(k, x - 1)),
  basis(Normalized(Jacobi(1, 0)), (k, x) => Math.sqrt((k + 1) / 2) * p(k, 1, 0, x)),
  cosines,
  sines,
  laurent,
  waves(Taylor([0, 3]), (k) => k),
  waves(Hardy([0, 3]), (k) => -k - 1),
  basis(Hermite(2), (k, x) => h(k, Math.SQRT2 * x), [-1, 1], ["integral"]),
  basis(Normalized(Hermite()), (k, x) => h(k, x) / hermiteNorm(k), [-2, 2], ["integral"]),
  hermiteFunctions,
  basis(Laguerre(0.5), (k, x) => l(k, 0.5, x), [0, 5], ["integral"]),
  basis(
    Normalized(Laguerre(1, [-Infinity, 2])),
    (k, x) => l(k, 1, 2 - x) / Math.sqrt(k + 1),
    [-3, 2],
    ["integral"],
  ),
  basis(LaguerreFunctions(), (k, x) => Math.exp(-x / 2) * l(k, 0, x), [0, 6]),
  basis(
    LaguerreFunctions(1, [1, Infinity]),
    (k, x) => (Math.exp((1 - x) / 2) * l(k, 1, x - 1)) / Math.sqrt(k + 1),
    [1, 6],
  ),
  ray,
  basis(
    Legendre(Line(1, { scale: 2 })),
    (k, x) => p(k, 0, 0, (x - 1) / (1 + Math.hypot(1, x - 1))),
    [-3, 4],
    ["integral"],
  ),
  basis(
    MappedSpace(
      Chebyshev(),
      FunctionMap((u) => Math.exp(-u), { inverse: (x) => -Math.log(x), jacobian: (u) => -Math.exp(-u) }),
    ),
    (k, x) => t(k, unit(-Math.log(x), -1, 1)),
  ),
  root,
  weighted(-0.5, 0.25, jacobi(1, 0, -1, 2)),
  basis(
    LogWeight(1, 0, [0, 2]),
    (k, x) => Math.log(x) * t(k, x - 1),
    [0.1, 2],
    ["product", "derivative matrix"],
  ),
  pieces,
  basis(
    SumSpace(Chebyshev([0, 2]), root.space),
    (k, x) => (k % 2 === 0 ? 1 : Math.sqrt(x)) * t(k >> 1, x - 1),
    [0.1, 2],
    ["transform"],
  ),
  basis(ConstantSpace([0, 3]), () => 1),
  basis(thirdKind, (k, x) => p(k, 0.5, -0.5, x) / binomial(k - 0.5, k), [-1, 1], ["product matrix"]),
];
