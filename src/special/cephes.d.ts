/** The part of cephes that is used. Its own declarations are hidden by its package's `exports`. */
declare module "cephes" {
  export const compiled: Promise<void>;
  export const erf: (x: number) => number;
  export const erfc: (x: number) => number;
  export const dawsn: (x: number) => number;
  export const gamma: (x: number) => number;
  export const lgam: (x: number) => number;
  export const psi: (x: number) => number;
}
