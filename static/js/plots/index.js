// Draws a record's plots. Each kind is the module of that name here, with `draw(element, spec)`.
import { el, fill } from "../lib/dom.js";
import { fetchJson, messageOf } from "../lib/http.js";
import { format, gettext } from "../lib/i18n.js";

/** @typedef {{ kind: string, title: string, spec: any, url?: string }} Plot
 * One that is too large for the page has its record's `url` in place of a spec. */

/** Resolves when all are drawn. One that fails says so and leaves the others alone.
 * @param {HTMLElement} element @param {Plot[]} plots */
export async function drawPlots(element, plots) {
  const bodies = plots.map(() => el("div", {}, el("span", { class: "spinner" })));
  const sections = plots.map(({ kind, title }, n) =>
    el("section", { class: "plot", "data-kind": kind }, el("h2", {}, title), bodies[n]),
  );
  fill(element, ...sections);
  element.setAttribute("aria-busy", "true");
  const url = plots.find((plot) => plot.url)?.url;
  const record = url ? fetchJson(url) : null;
  /** @param {number} n */
  const specOf = async (n) => plots[n].spec ?? (await record).plots[n].spec;
  await Promise.all(plots.map(({ kind }, n) => drawPlot(bodies[n], kind, specOf(n))));
  element.setAttribute("aria-busy", "false");
}

/** @param {HTMLElement} body @param {string} kind @param {Promise<any>} spec */
async function drawPlot(body, kind, spec) {
  try {
    const { draw } = await import(`./${kind}.js`);
    const whole = await spec;
    fill(body);
    await draw(body, whole);
  } catch (error) {
    console.error(error);
    const message = gettext("The plot could not be drawn: {reason}");
    fill(body, el("p", { class: "notice error" }, format(message, { reason: messageOf(error) })));
  }
}
