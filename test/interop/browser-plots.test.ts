import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { bundle, openPage } from "./browser.js";

const PROGRAM = `
import { Fun, TensorSpace } from "funspace";
import { plot } from "funspace/plot";

const title = "</text><script>globalThis.hasRun = true</script>";
const picture = plot(Fun((x) => x, TensorSpace([0, 1], [0, 1])), { palette: "greys", title });
globalThis.save = () => picture.save("plots/a.svg");
globalThis.look = async () => {
  document.body.innerHTML = picture.toSvg();
  const image = await createImageBitmap(new Blob([await picture.toPng({ scale: 1 })]));
  const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
  context.drawImage(image, 0, 0);
  const [light, dark] = [0.2, 0.75].map((across) => context.getImageData(across * image.width, 200, 1, 1).data[0]);
  return [light > 220, dark < 60, document.querySelectorAll("svg script").length, document.body.textContent.includes(title)];
};`;

it("a browser shows a plot, makes a PNG of it and downloads it", async () => {
  const [page, { text, inputs }] = await Promise.all([openPage(), bundle(PROGRAM)]);
  expect(inputs.filter((name) => /h5wasm|resvg/.test(name))).toEqual([]);
  await page.route("**/*", (route) => route.fulfill({ contentType: "text/html", body: "<!doctype html>" }));
  await page.goto("http://localhost/");
  await page.addScriptTag({ content: text, type: "module" });
  await page.waitForFunction(() => "look" in globalThis);
  expect(await page.evaluate(() => globalThis.look())).toEqual([true, true, 0, true]);
  const [file] = await Promise.all([page.waitForEvent("download"), page.evaluate(() => globalThis.save())]);
  expect([file.suggestedFilename(), readFileSync(await file.path(), "utf8").slice(0, 4)]).toEqual([
    "a.svg",
    "<svg",
  ]);
});
