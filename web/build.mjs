// Writes OUTDIR/report.html and workbench.html: each one page, with its script, style and licence notices inline.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = dirname(fileURLToPath(import.meta.url));
const marker = "@@RESULTS@@";

async function bundle(entry) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    target: "es2022",
    legalComments: "inline",
    metafile: true,
    write: false,
  });
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs);
  return { text: outputFiles[0].text, files: inputs.filter(([, use]) => use.bytesInOutput > 0).map(([file]) => file) };
}

// The licence of each package that has code in the bundle.
function notices(files) {
  const folders = new Set(files.map((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0]).filter(Boolean));
  return [...folders].sort().map((folder) => {
    const read = (name) => readFileSync(join(root, folder, name), "utf8");
    const { name, version } = JSON.parse(read("package.json"));
    const licence = readdirSync(join(root, folder)).find((file) => /^licen[cs]e/i.test(file));
    if (!licence) throw new Error(`${name} has no licence file`);
    return `${name} ${version}\n\n${read(licence).trim()}`;
  });
}

async function page({ title, entry, css, body, head = "", allowed = "" }) {
  const [script, style] = await Promise.all([bundle(entry), bundle(css)]);
  if (/<\/script|<!--/i.test(script.text)) throw new Error("the script cannot stand inside a script element");
  const hash = createHash("sha256").update(script.text).digest("base64");
  const policy = `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'`;
  const licences = notices(script.files).join("\n\n\n").replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const footer = `<footer><details><summary>Licences of the libraries in this page</summary><pre>${licences}</pre></details></footer>`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}${allowed}">
<meta name="viewport" content="width=device-width, initial-scale=1">
${head}<title>${title}</title>
<style>${style.text}</style>
</head>
<body>
${body(footer)}
<script>${script.text}</script>
</body>
</html>
`;
}

const outdir = process.argv[2];
if (!outdir) {
  console.error("usage: node build.mjs OUTDIR");
  process.exit(2);
}
mkdirSync(outdir, { recursive: true });

const report = await page({
  title: "lossnet report",
  entry: "src/main.ts",
  css: "src/style.css",
  body: (footer) => `<main id="report"><noscript>This report needs JavaScript.</noscript></main>
${footer}
<script type="application/json" id="results">${marker}</script>`,
});
if (report.split(marker).length !== 2) throw new Error(`${marker} must occur once`);
writeFileSync(join(outdir, "report.html"), report);

const workbench = await page({
  title: "lossnet workbench",
  entry: "src/workbench/main.ts",
  css: "src/workbench/workbench.css",
  allowed: "; connect-src 'self'; img-src data:",
  // Without an icon of its own, a browser asks the server for one and has no token to show.
  head: '<link rel="icon" href="data:,">\n',
  body: (footer) => `<noscript>The workbench needs JavaScript.</noscript>\n${footer}`,
});
writeFileSync(join(outdir, "workbench.html"), workbench);
