/** Maps. */
export { AffineMap, ConstantMap, IdentityMap, LinearMap, Translation } from "../maps/affine.js";
export { ComposedMap, ProductMap } from "../maps/combinators.js";
export { PolarMap, SphericalMap } from "../maps/curvilinear.js";
export { MobiusMap } from "../maps/mobius.js";
export type { MapPoint, PointType } from "../maps/types.js";
export { FunctionMap } from "../maps/user.js";
export type { MapOptions } from "../maps/user.js";
