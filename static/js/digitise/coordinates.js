// A coordinate as a map's margin gives it.
import { gettext } from "../lib/i18n.js";
import { parseNumber } from "../lib/number-input.js";

const PART = String.raw`(\d+(?:[.,]\d+)?)`;
const ANGLE = new RegExp(String.raw`^([-−+]?)${PART}(?:[°º ] ?(?:${PART}(?:['′’ ] ?(?:${PART}(?:["″”]|'')?)?)?)?)? ?([NSEWO]?)$`, "i");

/** A number, or an angle such as 3°30'15" W. O is west too.
 * @param {string} text @throws {RangeError} with the reason */
export function parseCoordinate(text) {
  const bare = text.trim().replace(/\s+/g, " ");
  if (!/[°º]|[NSEWO]$/i.test(bare)) return parseNumber(bare);
  const [, sign, ...rest] = bare.match(ANGLE) ?? [];
  const side = rest.pop();
  const parts = rest.filter(Boolean).map((each) => Number(each.replace(",", ".")));
  const isSound = parts.slice(1).every((each, n) => each < 60 && Number.isInteger(parts[n]));
  if (!parts.length || !isSound || (sign && side)) throw new RangeError(gettext("Write an angle as 3°30′15″ W."));
  const degrees = parts.reduce((sum, each, n) => sum + each / 60 ** n, 0);
  return /[-−SWO]/i.test(sign + side) ? -degrees : degrees;
}
