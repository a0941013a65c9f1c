/** Maps. */
export { AffineMap } from "../maps/affine.js";
