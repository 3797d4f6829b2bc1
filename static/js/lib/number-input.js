// A field for one number. It reads the page's language, whatever the browser's is, hands over only
// whole entries (on Enter, or on leaving it), and says why it refuses one.
import "../../css/number-input.css";
import { el } from "./dom.js";
import { DECIMAL, format, gettext, language } from "./i18n.js";

const GROUP = DECIMAL === "," ? "." : ",";
const GROUPED = new RegExp(`^[-+]?[1-9]\\d{0,2}(?:[${GROUP} ]\\d{3})+(?:[${DECIMAL}]\\d*)?$`);
const PLAIN = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;

let made = 0;

/** As it is typed: with the page's decimal sign, and no groups. @param {number} value */
export const numberText = (value) => String(Number(value.toPrecision(12))).replace(".", DECIMAL);

/** A number is read as the page writes it. The other language's decimal sign is taken too, unless
 * it could separate thousands: Spanish writes 43.600 and 2670, so 2.670 is in doubt.
 * @param {string} text @returns {number} @throws {RangeError} with the reason */
export function parseNumber(text) {
  let bare = text.trim().replace("−", "-").replace(/\s/g, " ");
  if (GROUPED.test(bare)) {
    const joined = bare.replaceAll(GROUP, "").replaceAll(" ", "");
    if (bare.match(/[., ]/g)?.join("") === GROUP && !Number(joined).toLocaleString(language).includes(GROUP)) {
      const message = gettext("{text} can be read in two ways. Write {whole} or {fraction}.");
      throw new RangeError(format(message, { text: bare, whole: joined, fraction: bare.replace(GROUP, DECIMAL) }));
    }
    bare = joined;
  }
  bare = bare.replace(",", ".");
  if (PLAIN.test(bare) && Number.isFinite(Number(bare))) return Number(bare);
  throw new RangeError(format(gettext("Write a number, such as {example}."), { example: numberText(12.5) }));
}

/**
 * @typedef {object} Options
 * @property {string} [label] for screen readers, where no label element names the field
 * @property {number | null} [value]
 * @property {number} [min]
 * @property {number} [max]
 * @property {boolean} [integer]
 * @property {boolean} [optional] it may be left empty, which commits NaN
 * @property {string} [placeholder]
 * @property {(text: string) => number} [parse] in place of `parseNumber`
 * @property {(value: number, direction: 1 | -1) => number} [step] for the arrow keys
 * @property {(value: number) => string | false} [refusal] why a number within the limits will not do
 * @property {(value: number) => unknown} [onCommit]
 */

/** @param {string} text @param {Options} options */
function read(text, { min = -Infinity, max = Infinity, integer, optional, refusal, parse = parseNumber }) {
  if (optional && !text.trim()) return NaN;
  const value = parse(text);
  if (integer && !Number.isInteger(value)) throw new RangeError(gettext("Write a whole number."));
  if (value < min) throw new RangeError(format(gettext("The least is {limit}."), { limit: numberText(min) }));
  if (value > max) throw new RangeError(format(gettext("The most is {limit}."), { limit: numberText(max) }));
  const reason = refusal?.(value);
  if (reason) throw new RangeError(reason);
  return value;
}

/** Put `element` in the page. Escape brings back the last good value.
 * @param {Options} options */
export function numberInput(options) {
  let value = NaN;
  const reason = el("small", { id: `number-reason-${++made}`, role: "alert" });
  const input = el("input", {
    type: "text",
    inputmode: (options.min ?? -1) < 0 ? "text" : "decimal", // a phone's decimal keys may lack the minus
    autocomplete: "off",
    placeholder: options.placeholder,
    "aria-label": options.label,
    "aria-describedby": reason.id,
    onchange: commit,
    onkeydown,
  });

  /** @param {string} text */
  function refuse(text) {
    reason.textContent = text;
    input.setCustomValidity(text);
    input.setAttribute("aria-invalid", String(text !== ""));
  }

  /** Shows a value without committing it. @param {number | null | undefined} shown */
  function set(shown) {
    value = shown ?? NaN;
    input.value = Number.isNaN(value) ? "" : numberText(value);
    refuse("");
  }

  /** Whether the entry is good. */
  function commit() {
    const before = value;
    try {
      set(read(input.value, options));
    } catch (error) {
      refuse(/** @type {RangeError} */ (error).message);
      return false;
    }
    if (!Object.is(value, before)) options.onCommit?.(value);
    return true;
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    const { step, min = -Infinity, max = Infinity } = options;
    if (event.key === "Enter" && !commit()) event.preventDefault();
    else if (event.key === "Escape") set(value);
    else if (step && ["ArrowUp", "ArrowDown"].includes(event.key) && commit() && !Number.isNaN(value)) {
      event.preventDefault();
      input.value = numberText(Math.min(Math.max(step(value, event.key === "ArrowUp" ? 1 : -1), min), max));
      commit();
    }
  }

  set(options.value);
  return { element: el("span", { class: "number-input" }, input, reason), input, set, commit, value: () => value };
}
