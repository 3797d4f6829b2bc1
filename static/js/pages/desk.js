// The curator's desk. Every form also works without this.
import "../../css/desk.css";
import { followJob } from "../desk/job.js";
import { showUploadProgress } from "../desk/upload.js";

for (const form of document.querySelectorAll("form")) {
  if ("upload" in form.dataset) showUploadProgress(form);
}
for (const element of document.querySelectorAll("div")) {
  const { job, preview } = element.dataset;
  if (job) followJob(element, job);
  if (preview) import("../desk/preview.js").then(({ showPreview }) => showPreview(element, preview));
}
