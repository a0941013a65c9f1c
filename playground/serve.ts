/** Bundles the playground and serves it to this machine alone. `npm run playground -- PORT` chooses the port. */
import { fileURLToPath } from "node:url";
import { context } from "esbuild";

const HOST = "127.0.0.1";

const given = process.argv[2];
if (given !== undefined && !(/^\d+$/.test(given) && Number(given) < 2 ** 16)) {
  console.error("Usage: npm run playground [-- PORT]");
  process.exit(2);
}

// The files stay in memory. HDF5 is a chunk of its own, which is fetched at the first download.
const bundler = await context({
  absWorkingDir: fileURLToPath(new URL(".", import.meta.url)),
  entryPoints: { index: "index.html", style: "style.css", page: "page/main.ts", worker: "worker/main.ts" },
  loader: { ".html": "copy" },
  outdir: "site",
  write: false,
  bundle: true,
  splitting: true,
  format: "esm",
});
await bundler.rebuild();
const { port } = await bundler.serve({ host: HOST, port: given === undefined ? undefined : Number(given) });
console.log(`The playground is at http://${HOST}:${port}/ until you press Ctrl-C.`);
