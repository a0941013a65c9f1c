import fc from "fast-check";
import { expect, test } from "vitest";
import {
  AffineMap,
  complex,
  ComposedMap,
  ConstantMap,
  FunctionMap,
  IdentityMap,
  LinearMap,
  MobiusMap,
  PolarMap,
  ProductMap,
  SphericalMap,
  Translation,
} from "funspace";
import { between } from "../support/arbitraries.js";
import { EPS, expectClose, expectFailure } from "../support/expect.js";

const cubic = FunctionMap((x) => x ** 3, { inverse: Math.cbrt, jacobian: (x) => 3 * x * x });
const tall = [
  [1, 0],
  [0, 1],
  [1, 1],
];
const positive = between(0.3, 2);
const plane = fc.record({ re: positive, im: positive });
const vectors = (n) => fc.array(positive, { minLength: n, maxLength: n });

const INVERTIBLE = [
  ["identity", IdentityMap(), positive],
  ["affine", AffineMap(2, 3), positive],
  ["complex affine", AffineMap(complex(1, 2), 3), plane],
  [
    "matrix",
    AffineMap(
      [
        [1, 2],
        [3, 5],
      ],
      [1, -1],
    ),
    vectors(2),
  ],
  ["translation", Translation([1, 2, 3]), vectors(3)],
  ["real Möbius", MobiusMap(1, 2, 3, 4), positive],
  ["Möbius", MobiusMap(complex(0, 1), 2, 1, complex(3, 1)), plane],
  ["polar", PolarMap(), vectors(2)],
  ["spherical", SphericalMap(), vectors(3)],
  ["function", cubic, positive],
  ["product", ProductMap(cubic, PolarMap()), vectors(3)],
  ["composed", ComposedMap(AffineMap(2, [1, 1]), PolarMap(), ProductMap(cubic, IdentityMap())), vectors(2)],
];

test.each(INVERTIBLE)("%s: the inverse undoes it, and the Jacobian is its derivative", (_, map, points) => {
  const { domainType, codomainType } = map;
  const differenced = FunctionMap((x) => map(x), { domainType, codomainType });
  fc.assert(
    fc.property(points, (x) => {
      for (const undo of [map.inverse(), map.leftInverse(), map.rightInverse()])
        expectClose(undo(map(x)), x, 1e-13);
      expectClose(map.jacobian(x), differenced.jacobian(x), 1e-10);
      expectClose(map.differentialVolume(x) * map.inverse().differentialVolume(map(x)), 1, 1e-12);
    }),
    { numRuns: 10 },
  );
  expect(map.inverse().inverse().equals(map)).toBe(true);
});

test("sizes, types and printed forms", () => {
  expect(String(AffineMap(2, 3))).toBe("x -> 2 * x + 3");
  const maps = [AffineMap(2), LinearMap([1, 2, 3]), AffineMap([[1, 2]], 0), LinearMap(tall)];
  expect(maps.map((map) => map.size)).toEqual([[], [3], [1, 2], [3, 2]]);
  expect(maps.map((map) => map.codomainType)).toEqual(["real", 3, "real", 3]);
  expect([AffineMap(2).isReal, AffineMap(2, complex(0, 1)).isReal]).toEqual([true, false]);
  expect([ConstantMap(4)(7), ConstantMap([1, 2], 3)([5, 6, 7]), ConstantMap(4, 2)([1, 1])]).toEqual([
    4,
    [1, 2],
    4,
  ]);
});

test("determinants and differential volumes", () => {
  expectClose(PolarMap().jacobianDeterminant([2, 0.7]), 2, 4 * EPS);
  expectClose(SphericalMap().jacobianDeterminant([2, 0.7, 1]), 4 * Math.sin(0.7), 8 * EPS);
  expectClose(LinearMap([3, 4]).differentialVolume(0), 5, 8 * EPS);
  expectClose(LinearMap(tall).differentialVolume([0, 0]), Math.sqrt(3), 4 * EPS);
  expect([AffineMap(-2).jacobianDeterminant(0), AffineMap(-2).differentialVolume(0)]).toEqual([-2, 2]);
  const sphere = SphericalMap().compose(
    AffineMap(
      [
        [0, 0],
        [1, 0],
        [0, 1],
      ],
      [3, 0, 0],
    ),
  );
  expectClose(sphere.differentialVolume([0.7, 1]), 9 * Math.sin(0.7), 16 * EPS);
});

test("rectangular maps invert on one side", () => {
  const [embed, project] = [AffineMap(tall, [1, 2, 3]), AffineMap([[1, 2]], 5)];
  expectClose(embed.leftInverse()(embed([4, 5])), [4, 5], 32 * EPS);
  expectClose(project(project.rightInverse()(7)), 7, 16 * EPS);
  expectFailure(() => embed.inverse(), "ill-posed", /no inverse: it does not reach/);
  expectFailure(() => project.leftInverse(), "ill-posed", /no left inverse/);
  expectFailure(() => embed.jacobianDeterminant([0, 0]), "invalid-argument", /differentialVolume/);
});

test("affine and Möbius maps merge, and equal maps share a canonical form", () => {
  expect(String(AffineMap(2, 3).compose(AffineMap(4, 5)))).toBe("x -> 8 * x + 13");
  expect(String(ComposedMap(cubic, AffineMap(2)).compose(Translation(1)))).toBe(
    "(x -> f(x)) ∘ (x -> 2 * x + 2)",
  );
  const map = MobiusMap(1, 2, 3, 4);
  expect(map.compose(map.inverse()).equals(IdentityMap())).toBe(true);
  expect(
    AffineMap(3)
      .compose(map)
      .equals(MobiusMap(1, 2, 1, 4 / 3)),
  ).toBe(true);
  expect(map.equals(MobiusMap(1, 2, 3, 5))).toBe(false);
  expect(
    ProductMap(AffineMap(2, 1), AffineMap(3)).equals(
      AffineMap(
        [
          [2, 0],
          [0, 3],
        ],
        [1, 0],
      ),
    ),
  ).toBe(true);
});

test("a Möbius map treats infinity as a point", () => {
  const ray = MobiusMap(1, 1, -1, 1);
  expect([ray(-1), ray(0), ray(1), ray.inverse()(Infinity)]).toEqual([0, 1, Infinity, 1]);
  expectClose(ray(complex(0, 1)), complex(0, 1), EPS);
  expectFailure(() => ray.jacobian(1), "non-finite", /no finite Jacobian at 1/);
});

test("units do not matter", () => {
  const map = LinearMap([
    [1e100, 0],
    [1, 1e-100],
  ]);
  expectClose(map.inverse()(map([0, 2])), [0, 2], 4 * EPS);
  expectClose(MobiusMap(1e200, 2e200, 3e200, 4e200).jacobian(0), -1 / 8, EPS);
  expectClose(FunctionMap(Math.sqrt).jacobian(1e-4) / 50, 1, 1e-11);
  expectClose(FunctionMap((x) => Math.exp(-1e6 * x * x)).jacobian(1e-3) / 2000, -1 / Math.E, 1e-11);
  expectClose(FunctionMap((x) => Math.sin(1e100 * x)).jacobian(1e-100) / 1e100, Math.cos(1), 1e-11);
});

test("bad maps and points are refused", () => {
  expectFailure(() => ConstantMap(1).inverse(), "ill-posed", /constant/);
  expectFailure(
    () =>
      LinearMap([
        [1, 2],
        [2, 4],
      ]).inverse(),
    "ill-posed",
    /singular/,
  );
  expectFailure(() => FunctionMap(Math.sin).inverse(), "ill-posed", /no inverse/);
  expectFailure(() => FunctionMap(Math.sign).jacobian(0), "no-convergence", /option jacobian/);
  expectFailure(() => FunctionMap(Math.sqrt)(-1), "non-finite", /NaN/);
  expectFailure(() => MobiusMap(1, 2, 2, 4), "invalid-argument", /ad - bc/);
  expectFailure(() => PolarMap()([1]), "invalid-argument", /vector of 2/);
  expectFailure(() => PolarMap().inverse().jacobian([0, 0]), "non-finite", /Jacobian/);
  expectFailure(() => PolarMap().compose(AffineMap(1)), "incompatible", /takes a vector of 2/);
  expectFailure(() => AffineMap(tall, [1, 2]), "invalid-argument", /length 3/);
  expectFailure(() => ProductMap(Math.sin), "invalid-argument", /FunctionMap/);
});
