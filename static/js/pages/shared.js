// A private link: its door, which takes the key from the address, and the dataset behind it.
import "../../css/shared.css";

const door = document.getElementById("door");
const preview = document.getElementById("preview");

function enter() {
  const key = location.hash.slice(1);
  if (!(door instanceof HTMLFormElement) || !key || document.getElementById(key)) return;
  history.replaceState(null, "", location.pathname);
  /** @type {HTMLInputElement} */ (door.elements.namedItem("key")).value = key;
  door.submit();
}

enter();
addEventListener("hashchange", enter);
if (preview) import("../desk/preview.js").then(({ showPreview }) => showPreview(preview, preview.dataset.preview ?? ""));
