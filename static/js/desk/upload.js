// Sends a form's files with a progress bar, and takes files dropped on its drop zone.
import { el } from "../lib/dom.js";
import { format, gettext } from "../lib/i18n.js";

/** @param {HTMLFormElement} form */
export function showUploadProgress(form) {
  const zone = form.querySelector(".desk-drop");
  if (zone instanceof HTMLElement) takeDrops(zone);
  form.addEventListener("submit", (event) => {
    const data = new FormData(form, event.submitter);
    if (![...data.values()].some((each) => each instanceof File && each.name)) return;
    event.preventDefault();
    send(form, data);
  });
}

/** @param {HTMLElement} zone */
function takeDrops(zone) {
  const input = zone.querySelector("input");
  zone.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    if (input && event.dataTransfer) input.files = event.dataTransfer.files;
  });
}

/** Only XMLHttpRequest reports the progress of an upload.
 * @param {HTMLFormElement} form @param {FormData} data */
function send(form, data) {
  const bar = el("progress", { "aria-label": gettext("Upload") });
  const request = new XMLHttpRequest();
  /** @param {string} text */
  const fail = (text) => {
    form.inert = false;
    bar.replaceWith(el("p", { class: "notice error", role: "alert", "data-failure": true }, text));
  };
  form.querySelector("[data-failure]")?.remove();
  form.querySelector(".desk-actions")?.before(bar);
  form.inert = true;
  request.upload.onprogress = ({ loaded, total }) => (bar.value = loaded / total);
  request.onerror = () => fail(gettext("The upload failed. Check your connection and the size of the files."));
  request.onload = () => {
    const faults = [...(request.response?.querySelectorAll(".errorlist") ?? [])].map(faultText);
    if (request.status !== 200) {
      const fallback = format(gettext("The server answered with error {status}."), { status: request.status });
      fail(request.status === 413 ? gettext("The files are larger than this portal takes.") : fallback);
    } else if (faults.length) fail(faults.join(" "));
    else location.assign(request.responseURL);
  };
  request.open("POST", form.getAttribute("action") ?? location.href);
  request.responseType = "document";
  request.send(data);
}

/** @param {Element} list the faults of one field */
function faultText(list) {
  const label = list.closest(".desk-fields > div")?.querySelector("label");
  return [label && `${label.textContent}:`, list.textContent].filter(Boolean).join(" ");
}
