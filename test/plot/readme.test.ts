import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Resvg } from "@resvg/resvg-js";
import { expect, it } from "vitest";
import { Derivative, Dirichlet, Fun, solve } from "funspace";
import { plot } from "funspace/plot";

const path = fileURLToPath(new URL("../../docs/images/readme.png", import.meta.url));

/** Which pixels of a PNG are blue. The text is not, so the system's fonts do not matter. */
function bluePixels(bytes) {
  const href = `data:image/png;base64,${Buffer.from(bytes).toString("base64")}`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="640" height="260"><image width="640" height="260" href="${href}"/></svg>`;
  const { pixels } = new Resvg(svg, { font: { loadSystemFonts: false } }).render();
  return Array.from({ length: pixels.length / 4 }, (_, k) => pixels[4 * k + 2] - pixels[4 * k] > 80);
}

it("the README's picture is that of its example; FUNSPACE_REDRAW=1 draws it again", async () => {
  const x = Fun.identity([-20, 5]);
  const u = solve([Dirichlet(), Derivative(2).sub(x)], [[-0.1764061270779847, 1.083444281360744e-4], 0]);
  const picture = plot(u, { title: "Airy's function and its roots", roots: true, height: 260 });
  if (process.env.FUNSPACE_REDRAW) await picture.save(path);
  const [kept, fresh] = [readFileSync(path), await picture.toPng()].map(bluePixels);
  expect(fresh.filter((isBlue, k) => isBlue !== kept[k]).length).toBeLessThan(
    0.02 * kept.filter(Boolean).length,
  );
});
