// Shows a job's progress, and loads the page again when the job has ended.
import { fetchJson, messageOf } from "../lib/http.js";
import { gettext } from "../lib/i18n.js";

const POLL_MS = 500;

/** @param {HTMLElement} element holds a progress bar and a paragraph @param {string} url */
export async function followJob(element, url) {
  const [bar, status] = [element.querySelector("progress"), element.querySelector("p")];
  if (!bar || !status) return;
  for (;;) {
    try {
      const job = await fetchJson(url);
      if (!["queued", "running"].includes(job.state)) return location.reload();
      if (job.progress) bar.value = job.progress;
      status.textContent = job.state === "queued" ? gettext("Waiting for a worker…") : job.message;
    } catch (error) {
      status.textContent = messageOf(error);
    }
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}
