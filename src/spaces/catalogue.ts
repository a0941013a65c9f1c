/** Spaces as plain data, for files. The names and parameters here are part of the file format. */
import { isRecord } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { describe } from "../core/wording.js";
import { Chebyshev, Ultraspherical } from "./chebyshev.js";
import { Fourier } from "./fourier.js";
import type { AxisSpace, Space } from "./space.js";

export interface AxisDescription {
  readonly family: string;
  readonly parameters: readonly number[];
  readonly domain: readonly number[];
}

const FAMILIES = new Map<unknown, (domain: readonly number[], ...parameters: number[]) => Space>([
  ["Chebyshev", (domain) => Chebyshev(domain)],
  ["Fourier", (domain) => Fourier(domain)],
  ["Ultraspherical", (domain, lambda) => Ultraspherical(lambda, domain)],
]);

export const describeAxis = ({ family, parameters, domain }: AxisSpace): AxisDescription => ({
  family,
  parameters,
  domain: [domain.left, domain.right],
});

/** The space that a description stands for. Each family checks its own numbers. */
export function reviveAxis(description: unknown): AxisSpace {
  const { family, parameters, domain }: Readonly<Record<string, unknown>> = isRecord(description)
    ? description
    : {};
  const make = FAMILIES.get(family);
  if (make && Array.isArray(parameters) && Array.isArray(domain)) return make(domain, ...parameters).axes[0];
  return fail("invalid-argument", `${describe(family)} does not describe a known space.`);
}
