/** Curved geometry. */
export { CoordinateSystem } from "../fun/coordinates.js";
export type { CurvedFun } from "../fun/curved/types.js";
export {
  AnnulusSpace,
  BallSpace,
  CylinderSpace,
  DiskSpace,
  ShellSpace,
  SphereSpace,
} from "../spaces/curved/space.js";
export type { CurvedSpace } from "../spaces/curved/space.js";
