/** `funspace plot`: a picture of one task of an output. */
import { permute, sliceAlong, stack } from "../core/axes.js";
import { checkChoice, checkFinite, refuse } from "../core/checks.js";
import { format } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { reshape } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import type { Archive } from "../io/output/archive.js";
import type { Variable } from "../io/output/contents.js";
import { commonVariables } from "../io/output/copy.js";
import { coordinatesOr } from "../io/output/dedalus-layout.js";
import { openOutput } from "../io/output/open-output.js";
import { checkName, toPath } from "../io/paths.js";
import { checkWarrant, warrantFor } from "../io/removal.js";
import type { Plot } from "../plot/figure.js";
import { checkPlotOptions, COLOUR_OPTIONS } from "../plot/options.js";
import type { ColourOptions } from "../plot/options.js";
import { chosenTasks, print, withArchive } from "./command.js";
import type { Command, Flags } from "./command.js";

/** A history is drawn from no more writes than a picture has rows, unless each is a single number. */
const MOST_ROWS = 1000;

const axisCount = ({ dimensions }: Variable): number =>
  dimensions.filter(({ kind, length }) => kind !== "component" && length > 1).length;

/** For each axis of a task, the one index to keep, if `--at` fixes it or it has no other. */
function fixedIndices({ dimensions }: Variable, flags: Flags): (number | undefined)[] {
  const labels = dimensions.map(({ label, kind }) => (kind === "component" ? "component" : label));
  const indices = dimensions.map(({ length }) => (length === 1 ? 0 : undefined));
  return (flags.get("at") ?? []).reduce<(number | undefined)[]>((found, text) => {
    const [, name, value] = /^(.*)=(.+)$/s.exec(text) ?? refuse("--at", "of the form z=0.5", text);
    const left = labels.filter((_, axis) => found[axis] === undefined);
    if (left.length === 0) fail("invalid-argument", `No axis is left for --at ${text} to fix.`);
    checkChoice("The axis of --at", name, left);
    const axis = labels.findIndex((label, k) => label === name && found[k] === undefined);
    const place = checkFinite("The value of --at", Number(value));
    const distances = Array.from(coordinatesOr(dimensions[axis]), (point) => Math.abs(point - place));
    return found.with(
      axis,
      distances.reduce((best, distance, k) => (distance < distances[best] ? k : best), 0),
    );
  }, indices);
}

async function pictureOf(
  archive: Archive,
  variable: Variable,
  flags: Flags,
  options: ColourOptions,
): Promise<Plot> {
  // Plotting is slow to load, and the other commands need none of it.
  const [{ plot }, { plotTable }] = await Promise.all([
    import("../plot/funs.js"),
    import("../plot/tables.js"),
  ]);
  const { name, dimensions } = variable;
  const fixed = fixedIndices(variable, flags);
  const free = dimensions.filter((_, axis) => fixed[axis] === undefined);
  const axes = free.filter(({ kind }) => kind !== "component");
  const grids = axes.map((axis) => ({ label: axis.label, points: coordinatesOr(axis) }));
  if (grids.length > 2)
    fail("invalid-argument", `${name} has ${grids.length} axes. Fix one, as in --at ${grids[1].label}=0.`);
  const read = ({ file, row }: Archive["writes"][number]): NdArray =>
    reshape(
      fixed.reduce(
        (values, at, axis) => (at === undefined ? values : sliceAlong(values, axis, at, 1)),
        archive.open(file).read(name, row),
      ),
      free.map(({ length }) => length),
    );

  const index = Number(flags.get("write")?.at(-1) ?? -1);
  const write = archive.at(index);
  if (grids.length === 0 || (free.length === 1 && archive.writes.length > 1 && !flags.has("write"))) {
    const stride = grids.length === 0 ? 1 : Math.ceil(archive.writes.length / MOST_ROWS);
    const writes = archive.writes.filter((_, k) => k % stride === 0);
    const history = permute(stack(writes.map(read)), [...free.map((_, k) => k + 1), 0]);
    const times = { label: "t", points: Float64Array.from(writes, ({ sim_time: time }) => time) };
    return plotTable(name, history, [...grids, times], { title: name, ...options });
  }

  const titled = { title: `${name} at t = ${format(write.sim_time)}`, ...options };
  const isWhole = grids.length === 2 && !flags.has("at") && axes.every(({ kind }) => kind === "grid");
  if (!isWhole || archive.open(write.file).attributes.funspace_space === undefined)
    return plotTable(name, read(write), grids, titled);
  // Where the file records its space, the series gives the values between the grid points.
  const output = await openOutput(write.file);
  try {
    return plot(output.fun(name, write.row), titled);
  } finally {
    output.close();
  }
}

export const plotCommand: Command = {
  summary: "Draw a task of an output, as PNG or SVG.",
  operands: ["PATH"],
  flags: {
    task: { value: "NAME", help: "the task to draw (default: the first of those with the most axes)" },
    write: {
      value: "N",
      help: "the write to draw, from 0 or from --write=-1 at the end (default: the last, or a history)",
    },
    at: {
      value: "AXIS=X",
      help: "keep the grid point nearest to X, as in z=0.5 or component=0; may be repeated",
    },
    contours: { value: "N", help: "draw about N contours on a heat map" },
    title: { value: "TEXT", help: "the title (default: the task and its time)" },
    output: { value: "FILE", help: "a name that ends in .png or .svg (default: the task's, with .png)" },
    overwrite: { help: "replace FILE if it exists" },
  },
  async run([path], flags) {
    const [title, contours] = [flags.get("title")?.at(-1), flags.get("contours")?.map(Number).at(-1)];
    const options = { contours, ...(title !== undefined && { title }) };
    checkPlotOptions("plot", options, COLOUR_OPTIONS);
    await withArchive(path, async (archive) => {
      const variables = commonVariables(archive, chosenTasks(archive, flags)?.slice(-1));
      const variable =
        variables.toSorted((a, b) => axisCount(b) - axisCount(a))[0] ??
        fail("io", `${archive.path} holds no tasks.`);
      const file = flags.get("output")?.at(-1);
      const stem = variable.name.replaceAll("/", "_");
      if (file === undefined) checkName("A task that names a file", stem);
      const target = toPath(file ?? `${stem}.png`);
      const warrant = warrantFor(target, flags.has("overwrite"));
      const picture = await pictureOf(archive, variable, flags, options);
      checkWarrant(target, warrant);
      await picture.save(target);
      print(`Drew ${variable.name} in ${target}`);
    });
  },
};
