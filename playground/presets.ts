/** The PDEs that the page starts from. */
import type { Entries } from "./messages.js";

export interface Slider {
  readonly value: number;
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

export interface Preset {
  readonly title: string;
  /** x is periodic on this interval. A layer also has z, between walls at 0 and 1. */
  readonly period: readonly [number, number];
  readonly isLayer: boolean;
  readonly unknowns: Readonly<Record<string, "scalar" | "vector">>;
  readonly modes: readonly number[];
  readonly scheme: "RK222" | "RK443";
  readonly stepsPerFrame: number;
  readonly parameters: Readonly<Record<string, Slider>>;
  /** The first text of the form. */
  readonly entries: Entries;
}

export const PRESETS: Readonly<Record<string, Preset>> = {
  convection: {
    title: "Convection",
    period: [0, 3],
    isLayer: true,
    unknowns: { b: "scalar", p: "scalar", u: "vector" },
    modes: [96, 32],
    scheme: "RK222",
    stepsPerFrame: 10,
    parameters: {
      Ra: { value: 100_000, min: 1000, max: 300_000, step: 1000 },
      Pr: { value: 1, min: 0.5, max: 5, step: 0.1 },
    },
    entries: {
      equations: [
        "dt(b) - lap(b)/sqrt(Ra*Pr) = -u@grad(b)",
        "dt(u) - sqrt(Pr/Ra)*lap(u) + grad(p) - b*ez = -u@grad(u)",
        "div(u) = 0",
        "b(z=0) = 1",
        "b(z=1) = 0",
        "u(z=0) = 0",
        "u(z=1) = 0",
        "integ(p) = 0",
      ].join("\n"),
      initial: "b = 1 - z + 0.05*z*(1 - z)*noise(1)",
      shown: "b",
      dt: "0.015",
    },
  },
  kdv: {
    title: "Korteweg-de Vries",
    period: [-20, 20],
    isLayer: false,
    unknowns: { u: "scalar" },
    modes: [384],
    scheme: "RK443",
    stepsPerFrame: 40,
    parameters: {
      a: { value: 6, min: 0, max: 8, step: 0.1 },
      b: { value: 1, min: 0.5, max: 3, step: 0.1 },
    },
    entries: {
      equations: "dt(u) + b*u''' = -a*u*u'",
      initial: "u = 2/cosh(x + 10)^2 + 0.72/cosh(0.6*x)^2",
      shown: "u",
      dt: "0.001",
    },
  },
  kuramoto: {
    title: "Kuramoto-Sivashinsky",
    period: [0, 32 * Math.PI],
    isLayer: false,
    unknowns: { u: "scalar" },
    modes: [256],
    scheme: "RK443",
    stepsPerFrame: 10,
    parameters: { nu: { value: 1, min: 0.5, max: 4, step: 0.1 } },
    entries: {
      equations: "dt(u) + u'' + nu*u'''' = -u*u'",
      initial: "u = cos(x/16)*(1 + sin(x/16))",
      shown: "u",
      dt: "0.05",
    },
  },
};

/** The name in the form of a parameter's control. */
export const controlOf = (parameter: string): string => `parameter-${parameter}`;
