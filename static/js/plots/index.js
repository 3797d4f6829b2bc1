// Draws a record's plots. Each kind is the module of that name here, with `draw(element, spec)`.
import { el, fill } from "../lib/dom.js";
import { messageOf } from "../lib/http.js";
import { format, gettext } from "../lib/i18n.js";

/** @typedef {{ kind: string, title: string, spec: any }} Plot */

/** Resolves when all are drawn. One that fails says so and leaves the others alone.
 * @param {HTMLElement} element @param {Plot[]} plots */
export async function drawPlots(element, plots) {
  const bodies = plots.map(() => el("div", {}, el("span", { class: "spinner" })));
  const sections = plots.map(({ kind, title }, n) =>
    el("section", { class: "plot", "data-kind": kind }, el("h2", {}, title), bodies[n]),
  );
  fill(element, ...sections);
  element.setAttribute("aria-busy", "true");
  await Promise.all(plots.map((plot, n) => drawPlot(bodies[n], plot)));
  element.setAttribute("aria-busy", "false");
}

/** @param {HTMLElement} body @param {Plot} plot */
async function drawPlot(body, { kind, spec }) {
  try {
    const { draw } = await import(`./${kind}.js`);
    fill(body);
    await draw(body, spec);
  } catch (error) {
    console.error(error);
    const message = gettext("The plot could not be drawn: {reason}");
    fill(body, el("p", { class: "notice error" }, format(message, { reason: messageOf(error) })));
  }
}
