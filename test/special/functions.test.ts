import fc from "fast-check";
import { expect, test } from "vitest";
import { complex, Fun } from "funspace";
import * as S from "funspace/special";
import { between } from "../support/arbitraries.js";
import { distance, EPS, expectClose, expectFailure } from "../support/expect.js";

// From mpmath at 40 digits.
const VALUES = [
  ["besselJ", [0, 10], -0.24593576445134835],
  ["besselJ", [2.5, 1e-20], 5.319230405352435e-52],
  ["besselJ", [100, 3], 4.2603601811326255e-141],
  ["besselJ", [-1.3, 7], -0.14689219644588924],
  ["besselY", [0, 0.5], -0.44451873350670656],
  ["besselY", [1.000001, 12345.5], 0.0012410906297497968],
  ["besselY", [-2.25, 4], 0.37655633348423506],
  ["besselI", [0, 80], 2.4751784043341704e33],
  ["besselI", [-0.3, 2], 2.237401233598894],
  ["besselI", [40, 25], 0.0035678557465284736],
  ["besselK", [0.3, 1.5], 0.218937954732173],
  ["besselK", [7, 300], 4.039996365707961e-132],
  ["besselK", [0, 1e-100], 230.37444081506297],
  ["airyAi", [0], 0.3550280538878172],
  ["airyAi", [-5], 0.35076100902411433],
  ["airyAi", [4], 0.0009515638512048018],
  ["airyAiPrime", [1], -0.1591474412967932],
  ["airyBi", [2], 3.2980949999782148],
  ["airyBiPrime", [-3], -0.6756112226852585],
  ["erf", [0.5], 0.5204998778130465],
  ["erfc", [10], 2.088487583762545e-45],
  ["dawson", [2], 0.30134038892379195],
  ["gamma", [-2.5], -0.9453087204829419],
  ["logGamma", [1000], 5905.220423209181],
  ["digamma", [1], -0.5772156649015329],
  ["reciprocalGamma", [0.25], 0.2758156628302093],
  ["besselJ", [1.5, complex(-2, -3)], complex(-1.4353037714701342, 2.977605857992304)],
  ["besselY", [1.5, complex(-2, -3)], complex(2.975993884129527, 1.461202263763456)],
  ["besselI", [1.5, complex(-2, -3)], complex(-0.505630410797057, -1.2996056685182902)],
  ["besselK", [1.5, complex(-2, -3)], complex(-1.5337955551430817, -3.9930681026584067)],
];

test.each(VALUES)("%s of %j", (name, args, expected) => {
  expectClose(S[name].apply(null, args), expected, 32 * EPS * distance(expected, 0));
});

test("the Wronskians hold at every order", () => {
  fc.assert(
    fc.property(between(0, 60), between(0.1, 100), (n, x) => {
      const cross = (f, g, sign) => f(n + 1, x) * g(n, x) + sign * f(n, x) * g(n + 1, x);
      expectClose((cross(S.besselJ, S.besselY, -1) * Math.PI * x) / 2, 1, 1e-13);
      expectClose(cross(S.besselI, S.besselK, 1) * x, 1, 1e-13);
      const t = x / 2 - 20;
      expectClose(Math.PI * (S.airyAi(t) * S.airyBiPrime(t) - S.airyAiPrime(t) * S.airyBi(t)), 1, 1e-13);
    }),
  );
});

test("special functions of Funs are Funs", () => {
  const x = Fun.identity([0, 10]);
  expectClose(S.besselJ(0, x).roots(), [2.404825557695773, 5.520078110286311, 8.653727912911013], 1e-14);
  const ai = S.airyAi(x.sub(5));
  expect(
    ai
      .derivative(2)
      .sub(ai.mul(x.sub(5)))
      .norm(),
  ).toBeLessThan(1e-11);
  expectClose(S.erf(x).integral(), 10 - 1 / Math.sqrt(Math.PI), 1e-14);
  expectClose(S.gamma(Fun.identity([1, 2])).minimum().at, 1.4616321449683622, 1e-13);
  expectClose(S.beta(x.add(1), 1)(3), 1 / 4, 1e-15);
});

test("values underflow to zero, and those that are not finite are refused", () => {
  expect([
    S.erfc(30),
    S.besselK(0, 1000),
    S.besselJ(5000, 1),
    S.airyAi(1e300),
    S.reciprocalGamma(-3),
  ]).toEqual([0, 0, 0, 0, 0]);
  expectClose(S.besselJ(3, -2), -S.besselJ(3, 2), EPS);
  for (const work of [
    () => S.gamma(-1),
    () => S.besselY(0, 0),
    () => S.besselI(0, 800),
    () => S.besselJ(0.5, -1),
  ])
    expectFailure(work, "non-finite", /no finite value/);
  expectFailure(() => S.besselJ(1e9, 1), "invalid-argument", /order of besselJ/);
  expectFailure(() => S.erf(complex(1, 1)), "invalid-argument", /real values/);
});
