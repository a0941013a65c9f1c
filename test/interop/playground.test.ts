import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { openOutput } from "funspace/io";
import { expectClose } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { openPage } from "./browser.js";

const PATIENCE = { timeout: 60_000 };
const root = fileURLToPath(new URL("../..", import.meta.url));
let [server, address] = [];

beforeAll(async () => {
  server = spawn(process.execPath, ["--import", "tsx", "playground/serve.ts", "0"], {
    cwd: root,
    stdio: ["ignore", "pipe", "inherit"],
  });
  [address] = /http:\/\/127\.0\.0\.1:\d+\//.exec(String(await once(server.stdout, "data")));
}, PATIENCE.timeout);
afterAll(() => server.kill());

/** The page, once its panels have answered. It may throw nothing, and fetch nothing from elsewhere. */
async function visit(width = 1200) {
  const page = await openPage({ viewport: { width, height: 800 } });
  page.setDefaultTimeout(PATIENCE.timeout);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on(
    "request",
    (request) =>
      /^(data|blob):/.test(request.url()) || request.url().startsWith(address) || faults.push(request.url()),
  );
  onTestFinished(() => expect(faults).toEqual([]));
  await page.goto(address);
  const panels = Object.fromEntries(["function", "bvp", "pde"].map((id) => [id, panelOf(page, id)]));
  await Promise.all(Object.values(panels).map((panel) => panel.settled()));
  return { page, ...panels };
}

function panelOf(page, id) {
  const section = page.locator(`#${id}`);
  const box = (name) => section.locator(`[name=${name}]`);
  const settled = () => page.locator(`#${id}[aria-busy=false]`).waitFor();
  return {
    box,
    settled,
    async submit(entries) {
      for (const [name, text] of Object.entries(entries)) await box(name).fill(text);
      await page.keyboard.press("Control+Enter");
      await settled();
    },
    fact: (label) => section.locator("dt", { hasText: label }).locator("+ dd").textContent(),
    error: () => section.getByRole("alert", { includeHidden: true }).textContent(),
    /** The text that is selected in the box with the focus. */
    selection: () =>
      section
        .locator(":focus")
        .evaluate(({ name, value, selectionStart, selectionEnd }) => [
          name,
          selectionStart,
          value.slice(selectionStart, selectionEnd),
        ]),
    widths: () =>
      section
        .locator("img")
        .evaluateAll((images) =>
          Promise.all(images.map((image) => image.decode().then(() => image.naturalWidth))),
        ),
  };
}

async function download(page) {
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    page.getByText("Download HDF5").press("Enter"),
  ]);
  const path = scratch(file.suggestedFilename());
  await file.saveAs(path);
  const output = await openOutput(path);
  onTestFinished(() => output.close());
  return output;
}

const stepsPass = (pde, count) =>
  expect.poll(async () => Number(await pde.fact("Steps")), PATIENCE).toBeGreaterThan(count);

it("approximates a typed function, solves a typed problem, and points at mistakes", async () => {
  const { page, function: f, bvp } = await visit();
  await f.submit({ formula: "abs(x - 1) - 0.5", from: "0", to: "pi" });
  expect([await f.fact("Roots"), await f.fact("Coefficients")]).toEqual(["0.5, 1.5", "4 in 2 pieces"]);
  expectClose(Number(await f.fact("Integral")), (1 + (Math.PI - 1) ** 2 - Math.PI) / 2, 1e-13);
  expect(await f.widths()).toEqual([expect.any(Number), expect.any(Number)]);

  await f.submit({ formula: "1 + sine(x)" });
  expect([await f.error(), await f.selection()]).toEqual([
    expect.stringMatching(/"sin".*\n {2}1 \+ sine\(x\)\n {6}\^/s),
    ["formula", 4, "sine"],
  ]);
  await f.submit({ formula: "<img src=x onerror=alert(1)>" });
  expect([await f.error(), await page.locator(".error img").count()]).toEqual([
    expect.stringContaining("<img src=x"),
    0,
  ]);

  // Bratu's problem has u(1/2) = 2 log cosh(θ/4), where θ = √2 cosh(θ/4).
  const theta = Array.from({ length: 60 }).reduce((t) => Math.SQRT2 * Math.cosh(t / 4), 1);
  await bvp.submit({ from: "0", equations: "u'' + exp(u) = 0\nu(0) = 0\nu(1) = 0" });
  expectClose(Number(await bvp.fact("u(0.5)")), 2 * Math.log(Math.cosh(theta / 4)), 1e-13);
  await bvp.submit({ equations: "u'' = 1\nu(0) = 0\nu(1) = w" });
  expect(await bvp.selection()).toEqual(["equations", 24, "w"]);
});

it("evolves an edited PDE, pauses, takes a parameter from the keyboard, and downloads the state", async () => {
  const { page, pde } = await visit();
  await pde.box("preset").selectOption("kuramoto");
  await pde.submit({ equations: "dt(u) - nu*u'' = 0", initial: "u = sin(x/16)" });
  await stepsPass(pde, 20);
  await page.getByText("Pause").press("Space");
  const first = await download(page);
  const [time] = first.times;
  expect([await pde.fact("Time"), await page.locator("#toggle").textContent()]).toEqual([
    time.toFixed(3),
    "Play",
  ]);
  expectClose(first.fun("u", 0)(8 * Math.PI), Math.exp(-time / 256), 1e-11);

  await page.getByLabel("nu", { exact: true }).press("End");
  await expect.poll(() => pde.fact("Steps"), PATIENCE).toBe("0");
  await page.getByRole("button", { name: "Play" }).press("Enter");
  await stepsPass(pde, 20);
  const second = await download(page);
  expectClose(second.fun("u", 0)(8 * Math.PI), Math.exp(-(time + 4 * second.times[0]) / 256), 1e-10);

  await pde.submit({ equations: "dt(u) + u*u' = 0" });
  expect(await pde.selection()).toEqual(["equations", 8, "u*u'"]);
});

it("runs each preset on a narrow screen, where Tab reaches every control in order", async () => {
  const { page, pde } = await visit(360);
  const controls = await page.locator("a, input, textarea, select, button").all();
  for (const control of controls) {
    await page.keyboard.press("Tab");
    expect(await control.evaluate((element) => element === document.activeElement)).toBe(true);
  }
  await page.getByRole("button", { name: "Play" }).press("Enter");
  for (const [preset, modes, pictures] of [
    ["convection", "96 × 32", 1],
    ["kdv", "384", 2],
    ["kuramoto", "256", 2],
  ]) {
    await pde.box("preset").selectOption(preset);
    await expect.poll(() => pde.fact("Modes"), PATIENCE).toBe(modes);
    await stepsPass(pde, 50);
    expect([await pde.error(), await page.locator("#pde img").count()]).toEqual(["", pictures]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }
});
