// Why tracing stopped. geophysics/digitising/tracing.py gives the codes.
import { gettext } from "../lib/i18n.js";

/** @param {string} stop */
export const isDoubtful = (stop) => !["", "closed", "edge", "frame"].includes(stop);

/** @param {string} stop */
export function stopText(stop) {
  /** @type {Record<string, string>} */
  const texts = {
    closed: gettext("It is closed."),
    edge: gettext("It ends at the edge of the scan."),
    frame: gettext("It ends at a ruled line, such as the frame."),
    faded: gettext("It stopped where the ink ends."),
    tangle: gettext("It stopped in other ink, and found no way on."),
    fork: gettext("It stopped where two ways are as likely."),
    itself: gettext("It ran into itself. Look for a wrong turn."),
    traced: gettext("It ran into a contour that is already traced."),
    length: gettext("It stopped because it is very long."),
  };
  return texts[stop] ?? "";
}
