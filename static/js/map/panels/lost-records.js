// Tells of ticked or open records that the versions shown do not have.
import { el } from "../../lib/dom.js";
import { format, formatNumber, gettext, ngettext } from "../../lib/i18n.js";
import { addCard } from "../../lib/transfers.js";
import { lost } from "../events.js";

const MOST_LINKS = 20;

/** @param {import("../events.js").Lost} records */
export function lostNotice({ theme, ids }) {
  const text = ngettext(
    "{count} record that was ticked or open is not in the versions shown, and was left out:",
    "{count} records that were ticked or open are not in the versions shown, and were left out:",
    ids.length,
  );
  // A record's page says what became of it.
  const links = ids.slice(0, MOST_LINKS).flatMap((id) => [" ", el("a", { href: `/themes/${theme.slug}/${id}/` }, `ID ${id}`)]);
  return el("p", {}, format(text, { count: formatNumber(ids.length) }), ...links, ids.length > MOST_LINKS && " …");
}

export function startLostRecords() {
  lost.on((records) => addCard(records.theme.title, gettext("Close"), () => {}, lostNotice(records)).classList.add("warning"));
}
