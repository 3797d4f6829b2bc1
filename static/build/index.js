// Builds static/dist/: a bundle for each module of static/js/pages/, and the base map.
import { cp, readFile, readdir, rm, writeFile } from "node:fs/promises";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { writeBasemap } from "./basemap.js";

const PAGES = "static/js/pages";
const OUT = "static/dist";

const pages = (await readdir(PAGES)).filter((name) => name.endsWith(".js"));
const common = { bundle: true, minify: true, outdir: OUT, target: "es2022" };

await rm(`${OUT}/chunks`, { recursive: true, force: true });
await Promise.all([
  build({
    ...common,
    entryPoints: pages.map((name) => `${PAGES}/${name}`),
    format: "esm",
    splitting: true,
    chunkNames: "chunks/[name]-[hash]",
  }),
  build({
    ...common,
    entryPoints: { "maplibre-worker": "maplibre-gl/dist/maplibre-gl-worker.mjs" },
    format: "esm",
  }),
  cp("static/images", `${OUT}/images`, { recursive: true }),
  writeBasemap(`${OUT}/basemap`),
]);

// WhiteNoise serves a file's .gz twin to the browsers that accept it.
for (const name of await readdir(OUT, { recursive: true })) {
  const path = `${OUT}/${name}`;
  if (/\.(js|css|json)$/.test(name)) await writeFile(`${path}.gz`, gzipSync(await readFile(path)));
}
