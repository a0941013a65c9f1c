import { expect, it } from "vitest";
import {
  Arc,
  ArraySpace,
  Chebyshev,
  Circle,
  complex,
  Curve,
  Fourier,
  Fun,
  Hermite,
  Interval,
  JacobiWeight,
  Laurent,
  Legendre,
  Line,
  LogWeight,
  Ray,
  Segment,
  SequenceSpace,
  Taylor,
  TensorSpace,
  UnionDomain,
} from "funspace";
import { describeSpace, reviveAxis, reviveSpace } from "../../src/spaces/catalogue.js";
import { BASES } from "../support/bases.js";
import { expectFailure } from "../support/expect.js";

const isOwn = ({ space }) => !/ThirdKind|x ->/.test(String(space));

it.each([
  ...BASES.filter(isOwn).map(({ space }) => space),
  Hermite(3).canonical,
  JacobiWeight(0.5, 0, LogWeight(1, 2)),
  Chebyshev([-Infinity, -0, 0.1, Infinity]),
  Chebyshev(UnionDomain([0, 1], [2, 3])),
  Chebyshev(Interval(0, 1, { open: "left" })),
  Legendre(Segment(complex(0, 1), 2)),
  Chebyshev(Segment(2, 1)),
  Chebyshev(Arc(1, 2, [0, 1])),
  Chebyshev(Ray(1, { angle: 1, scale: 3 })),
  Chebyshev(Line(0.1, { scale: 1 / 3 })),
  Chebyshev(Circle()),
  Laurent(Circle(complex(1, 2), 3, { orientation: -1 })),
  Taylor(),
  Fourier(Curve(Fun((t) => complex(2 * Math.cos(t), Math.sin(t)), Fourier()))),
  SequenceSpace(),
  ArraySpace(TensorSpace({ r: Legendre([0, 1, 2]), phi: Fourier() }), 2, 3),
])("%s survives JSON", (space) => {
  const again = reviveSpace(JSON.parse(JSON.stringify(describeSpace(space))));
  expect([String(again), String(again.domain), describeSpace(again)]).toEqual([
    String(space),
    String(space.domain),
    describeSpace(space),
  ]);
  expect(again.axes.every((axis, k) => axis.equals(space.axes[k]))).toBe(true);
  expect(again.points(6)).toEqual(space.points(6));
});

it("refuses users' functions, and descriptions that are damaged", () => {
  for (const { space } of BASES.filter((basis) => !isOwn(basis)))
    expectFailure(() => describeSpace(space), "invalid-argument", /user's function/);
  const good = { family: "Ultraspherical", parameters: [2], domain: [0, 1] };
  expect(String(reviveAxis(good))).toBe("Ultraspherical(2, [0, 1])");
  for (const change of [
    { family: "Walsh" },
    { parameters: [] },
    { domain: ["a", 1] },
    { family: "JacobiWeight" },
    { family: "MappedSpace" },
  ])
    expectFailure(() => reviveAxis({ ...good, ...change }), "invalid-argument", /must be|does not describe/);
});
