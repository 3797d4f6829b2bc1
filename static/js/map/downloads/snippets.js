// An order as a script. A JSON string is also a Python one.
import { EXPORTS } from "../../lib/export-queue.js";
import { gettext } from "../../lib/i18n.js";
import { fitsUrl, urlOf } from "../api.js";
import { directRequest, exportBody, isQueued } from "./transfers.js";

/** @typedef {import("./transfers.js").Order} Order */

/** @param {string} text */
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** @param {Order} order */
export function asCurl(order) {
  if (isQueued(order)) {
    return `job=$(curl --fail-with-body -sS ${quoted(location.origin + EXPORTS)} \\
  -H 'Content-Type: application/json' -d ${quoted(JSON.stringify(exportBody(order)))})
value() { printf %s "$job" | sed -n "s/.*\\"$1\\": *\\"\\([^\\"]*\\)\\".*/\\1/p"; }
while [ "$(value state)" = queued ] || [ "$(value state)" = running ]; do
  sleep 1; job=$(curl -sS "$(value url)")
done
curl --fail -OJ "$(value download_url)" || echo "$job"`;
  }
  const { path, parameters, name } = directRequest(order);
  const address = fitsUrl(path, parameters)
    ? quoted(location.origin + urlOf(path, parameters))
    : `${quoted(location.origin + path)} -d ${quoted(String(new URLSearchParams(parameters)))}`;
  return `curl --fail --compressed -o ${name} ${address}`;
}

/** Comments, so that the script needs nothing installed. @param {Order} order */
function withClient({ parts }) {
  const selections = parts.map(
    ({ theme: { slug }, filter }) => `${slug.replaceAll("-", "_")} = portal.select(${JSON.stringify(slug)}, **${JSON.stringify(filter)}).records()`,
  );
  const lines = [
    gettext("For GeoDataFrames instead, install the client from the portal's source code (pip install ./client), and run:"),
    "from sigeof_client import Portal",
    `portal = Portal(${JSON.stringify(location.origin)})`,
    ...selections,
  ];
  return lines.map((each) => `# ${each}\n`).join("");
}

/** @param {Order} order */
export const asPython = (order) => `${plainPython(order)}\n${withClient(order)}`;

/** @param {Order} order */
function plainPython(order) {
  const post = (/** @type {string} */ path, /** @type {object} */ body) => `query = ${JSON.stringify(body, null, 4)}
request = Request(
    ${JSON.stringify(location.origin + path)},
    json.dumps(query).encode(),
    {"Content-Type": "application/json"},
)`;
  const imports = "from urllib.request import Request, urlopen";
  const save = (/** @type {string} */ source, /** @type {string} */ name) =>
    `with urlopen(${source}) as answer, open(${name}, "wb") as file:\n    shutil.copyfileobj(answer, file)`;
  if (!isQueued(order)) {
    const { path, parameters, name } = directRequest(order);
    return `import json, shutil\n${imports}\n\n${post(path, parameters)}\n${save("request", JSON.stringify(name))}\n`;
  }
  return `import json, shutil, time
${imports}

${post(EXPORTS, exportBody(order))}
job = json.load(urlopen(request))
while job["state"] in ("queued", "running"):
    time.sleep(1)
    job = json.load(urlopen(job["url"]))
if not job["download_url"]:
    raise SystemExit(job["message"])
${save('job["download_url"]', "answer.headers.get_filename()")}
`;
}
