// The curator's desk. Every form also works without this.
import "../../css/desk.css";
import { followJob } from "../desk/job.js";
import { showUploadProgress } from "../desk/upload.js";
import { pageData } from "../lib/dom.js";

for (const form of document.querySelectorAll("form")) {
  if ("upload" in form.dataset) showUploadProgress(form);
}
for (const element of document.querySelectorAll("div")) {
  const { job, plots, preview } = element.dataset;
  if (job) followJob(element, job);
  if (plots) import("../plots/index.js").then(({ drawPlots }) => drawPlots(element, pageData(plots)));
  if (preview) import("../desk/preview.js").then(({ showPreview }) => showPreview(element, preview));
}
