// Joins the compiled command and its dependencies into the few files of dist/bundle. Node starts from these in a fraction
// of the time that it takes to find and load some hundred modules. The npm package's command and the wheel both run them.
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build, type Plugin } from "rolldown";
import { licenceTexts, packageFolderOf } from "./licences.js";

const FOLDER = "dist/bundle";

/** These packages read files of their own or are loaded by `require`, so they stay outside. A wheel has these parts. */
const FILES_OF_PACKAGES = {
  "@electric-sql/pglite": ["dist/*.js", "dist/fs/*.js", "dist/*.wasm", "dist/*.data"],
  "@resvg/resvg-wasm": ["index.js", "index_bg.wasm"],
  "@fastify/swagger-ui": ["static/*"],
  "dejavu-fonts-ttf": ["ttf/DejaVuSans.ttf"],
  "fast-xml-parser": ["lib/fxp.cjs"],
  h5wasm: ["dist/esm/*.js"],
};
const OWN_FILES = [
  ...["package.json", "dist/kernels.wasm", `${FOLDER}/*`],
  ...["src/explorer/*.html", "src/explorer/*.css", "dist/src/explorer/**/*.js"],
  ...["README.md", "CITATION.cff", "docs/*.md", "docs/images/**/*", "docs/examples/**/*"],
];

/**
 * Each group is one file, with all that its modules import. The first is what runs before the command knows of a cap on
 * memory. The second is all that a waveform needs, which would otherwise be fifteen files.
 */
const GROUPS = [
  { name: "start", test: /src.(service.shortage|cli.output|common.version)\.js$/ },
  { name: "operations", test: /src.cli.write-answer\.js$/ },
];

/** The bundle moves code away from the files that it looks for beside itself. */
const relocate: Plugin = {
  name: "relocate",
  transform: {
    filter: { code: /"#thread"|"#database"|__dirname/ },
    handler(code, id) {
      const ownFile = /@fastify\/swagger-ui\/.*/.exec(id.replaceAll("\\", "/"))?.[0];
      if (!ownFile) return code.replace(/"#(thread|database)"/g, '"./$1.js"');
      const root = 'path.dirname(require.resolve("@fastify/swagger-ui/package.json"))';
      return code.replaceAll("__dirname", ownFile.includes("/lib/") ? `path.join(${root}, "lib")` : root);
    },
  },
};

rmSync(FOLDER, { recursive: true, force: true });
const { output } = await build({
  input: {
    main: "dist/src/cli/main.js",
    thread: "dist/src/tasks/thread.js",
    database: "dist/jobs/embedded/database-thread.js",
  },
  platform: "node",
  // The last two are optional native addons, without which their packages use plain JavaScript.
  external: ["@electric-sql/pglite", "h5wasm", "msgpackr-extract", "pg-native"],
  plugins: [relocate],
  output: { dir: FOLDER, comments: false, codeSplitting: { groups: GROUPS } },
});
// `npm install -g .` links to this file, and sets its mode only once.
chmodSync(`${FOLDER}/main.js`, 0o755);

const packages = Object.keys(FILES_OF_PACKAGES).map((name) => `node_modules/${name}`);
const bundled = output.flatMap((file) => (file.type === "chunk" ? file.moduleIds : [])).flatMap(packageFolderOf);
// The kernels hold parts of AssemblyScript's standard library, and fast-xml-parser's one file holds its dependencies.
const { dependencies } = JSON.parse(readFileSync("node_modules/fast-xml-parser/package.json", "utf8"));
const embedded = ["assemblyscript", ...Object.keys(dependencies)].map((name) => `node_modules/${name}`);
writeFileSync(`${FOLDER}/LICENSES.txt`, licenceTexts([...bundled, ...packages, ...embedded]));

const patterns = Object.entries(FILES_OF_PACKAGES).flatMap(([name, files]) =>
  ["package.json", ...files].map((file) => `node_modules/${name}/${file}`),
);
// src/cli/build_wheel.py reads this list of all that the bundle needs when it runs.
writeFileSync(`${FOLDER}/files.json`, JSON.stringify([...OWN_FILES, ...patterns], null, 2));
