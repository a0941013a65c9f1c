import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as F from "funspace";
import { complexNumber } from "../support/arbitraries.js";
import { EPS, expectClose, expectFailure } from "../support/expect.js";

const NAMES = "exp log sqrt sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh".split(" ");

describe("elementary functions of complex numbers", () => {
  it.each(NAMES)("%s continues the real function analytically", (name) => {
    const x = name === "acosh" ? 1.7 : 0.4;
    const { re, im } = F[name](F.complex(x, 1e-20));
    expectClose(re, Math[name](x), 4 * EPS);
    expectClose(im / 1e-20, (Math[name](x + 1e-5) - Math[name](x - 1e-5)) / 2e-5, 1e-8);
  });

  it.each([
    ["exp", "log"],
    ["sin", "asin"],
    ["cos", "acos"],
    ["tan", "atan"],
    ["sinh", "asinh"],
    ["cosh", "acosh"],
    ["tanh", "atanh"],
  ])("%s undoes %s", (f, inverse) => {
    const inside = complexNumber.filter((z) => Math.hypot(z.re, z.im) < 0.95 && z.im !== 0);
    fc.assert(fc.property(inside, (z) => expectClose(F[f](F[inverse](z)), z, 16 * EPS)));
  });

  it("takes principal values on the cuts, and does not overflow", () => {
    expect(F.sqrt(F.complex(-4))).toEqual({ re: 0, im: 2 });
    expectClose(F.log(F.complex(-1)), F.complex(0, Math.PI), EPS);
    expectClose(F.tanh(F.complex(1000, 1)), F.complex(1), EPS);
  });

  it("never returns NaN", () => {
    expectFailure(() => F.sqrt(-1), "non-finite", /sqrt\(-1\)/);
    expectFailure(() => F.sin("1"), "invalid-argument", /a Fun or a number/);
    expectFailure(() => F.max(F.complex(1, 1), 2), "invalid-argument", /real values/);
  });
});
