// The selection in words, each part with a button that removes it.
import { byId, el, fill } from "../../lib/dom.js";
import { DECIMAL, format, formatNumber, gettext } from "../../lib/i18n.js";
import { campaignOf, themes } from "../archive.js";
import { NAMED_AREAS, placesNamed } from "./gazetteer.js";
import { RELATIONS } from "./relations.js";
import { AREAS, OF_CAMPAIGNS, clearSelection, fieldFilter, get, set, watch } from "../state.js";
import { button, iconButton } from "../widgets.js";

/** @type {Record<string, string>} */
const WORDING = {
  bbox: gettext("Box {value}"),
  polygon: gettext("Polygon"),
  near: gettext("Within {value} km"),
  sheet: gettext("Sheet {value}"),
  sheet200: gettext("1:200,000 sheet {value}"),
  province: "{value}",
  campaign: "{value}",
  dataset: gettext("Dataset {value}"),
  as_of: gettext("As of {value}"),
  year__gte: gettext("From {value}"),
  year__lte: gettext("Until {value}"),
};

/** @param {string} key @param {string} value */
async function valueInWords(key, value) {
  const parts = value.split(",");
  if (key === "bbox") return parts.map((each) => Number(each).toFixed(2)).join(", ");
  if (key === "near") return formatNumber(Number(parts[2]) / 1000, 3);
  if (key === "campaign") return parts.map((idtr) => campaignOf(idtr)?.name ?? idtr).join(", ");
  if (!NAMED_AREAS.includes(key)) return value;
  const places = await placesNamed(key, value).catch(() => []);
  return places.map((each) => (key === "province" ? each.name : `${each.key} ${each.name}`.trim())).join(", ") || value;
}

/** @param {string} key @param {string} value */
async function inWords(key, value) {
  if (key in WORDING) return format(WORDING[key], { value: await valueInWords(key, value) });
  const [, slug, name, relation = ""] = key.match(/^([^.]+)\.(.*?)(__[gl]te|__contains)?$/) ?? [];
  const theme = themes.find((each) => each.slug === slug);
  const shown = theme?.fields[name]?.kind === "number" ? value.replace(".", DECIMAL) : value;
  return `${theme?.title}: ${name} ${RELATIONS[relation]} ${shown} ${theme?.fields[name]?.unit ?? ""}`.trim();
}

function parts() {
  const ofFields = themes.flatMap((theme) => Object.keys(fieldFilter(theme)).map((name) => `${theme.slug}.${name}`));
  return [...AREAS, ...OF_CAMPAIGNS, ...ofFields].filter(get).map((key) => [key, get(key)]);
}

export function startChips() {
  watch(parts, async (chosen) => {
    const chips = await Promise.all(
      chosen.map(async ([key, value]) => {
        const text = await inWords(key, value);
        const remove = iconButton("close", format(gettext("Remove {filter}"), { filter: text }), () => set({ [key]: "" }));
        return el("li", { class: "chip" }, el("span", { title: text }, text), remove);
      }),
    );
    if (String(chosen) !== String(parts())) return;
    fill(byId("chips"), ...chips, chips.length > 1 && el("li", {}, button(gettext("Clear all"), clearSelection, "quiet")));
  });
}
