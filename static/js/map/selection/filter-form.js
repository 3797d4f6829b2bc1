// Filters by campaign, year and field.
import { byId, el, fill } from "../../lib/dom.js";
import { messageOf } from "../../lib/http.js";
import { gettext } from "../../lib/i18n.js";
import { apiPath, ask } from "../api.js";
import { campaignOf, campaigns, themeOf, themes, withUnit } from "../archive.js";
import { RELATIONS } from "./chips.js";
import { goTo } from "../events.js";
import { get, set, watch } from "../state.js";
import { labelled, select } from "../widgets.js";

/** @param {string} idtr */
export function chooseCampaign(idtr) {
  const campaign = campaignOf(idtr);
  set({ campaign: idtr });
  if (campaign) goTo.send(campaign.bounds);
}

/** @param {HTMLElement} element */
const wide = (element) => (element.classList.add("wide"), element);

function campaignChoice() {
  const options = campaigns.map(({ idtr, name, year }) => [String(idtr), `${idtr} · ${name}${year ? ` (${year})` : ""}`]);
  const choice = select([["", gettext("All campaigns")], ...options], { onchange: () => chooseCampaign(choice.value) });
  watch(() => get("campaign"), (idtr) => (choice.value = idtr));
  return wide(labelled(gettext("Campaign"), choice));
}

/** @param {string} key @param {string} label @param {(...years: number[]) => number} extreme */
function yearInput(key, label, extreme) {
  const years = campaigns.flatMap(({ year }) => year ?? []);
  const input = el("input", {
    type: "number",
    min: 1800,
    max: 2200,
    placeholder: years.length > 0 && extreme(...years),
    onchange: ({ target }) => target.reportValidity() && set({ [key]: target.value }),
  });
  watch(() => get(key), (year) => (input.value = year));
  return labelled(label, input);
}

function fieldForm() {
  const themeChoice = select(themes.filter(({ count }) => count).map(({ slug, title }) => [slug, title]));
  const fieldChoice = select([]);
  const relation = select(Object.entries(RELATIONS));
  const value = el("input", { required: true });
  const fault = el("p", { class: "notice error wide", role: "alert", hidden: true });

  function listFields() {
    const theme = themeOf(themeChoice.value);
    const options = Object.entries(theme?.fields ?? {}).map(([name, { label, unit }]) =>
      el("option", { value: name, selected: name === theme?.values[0] }, `${name} · ${withUnit(label, unit)}`),
    );
    fill(fieldChoice, ...options);
    if (theme?.colourBy) fieldChoice.value = theme.colourBy;
  }
  const kind = () => themeOf(themeChoice.value)?.fields[fieldChoice.value].kind ?? "";
  themeChoice.addEventListener("change", listFields);
  function fitRelation() {
    const isText = kind() === "text";
    for (const option of relation.options) option.disabled = option.value === "__contains" && !isText;
    if (isText) relation.value = "__contains";
    else if (kind() === "codes" || relation.value === "__contains") relation.value = "";
  }
  for (const choice of [themeChoice, fieldChoice]) choice.addEventListener("change", fitRelation);
  listFields();
  fitRelation();

  async function add(/** @type {SubmitEvent} */ event) {
    event.preventDefault();
    const theme = themeOf(themeChoice.value);
    if (!theme) return;
    const name = fieldChoice.value + relation.value;
    const typed = value.value.trim();
    // A comma is a decimal one, unless it could as well set off thousands.
    const text = kind() === "number" && !/^-?[1-9]\d{0,2},\d{3}$/.test(typed) ? typed.replace(",", ".") : typed;
    try {
      await ask(apiPath(theme, "count/"), { [name]: text, ids: "0" });
      set({ [`${theme.slug}.${name}`]: text });
      [value.value, fault.hidden] = ["", true];
    } catch (error) {
      [fault.textContent, fault.hidden] = [messageOf(error), false];
    }
  }

  return el(
    "form",
    { class: "fields", onsubmit: add },
    labelled(gettext("Theme"), themeChoice),
    labelled(gettext("Field"), fieldChoice),
    el(
      "div",
      { class: "condition wide" },
      labelled(gettext("Is"), relation),
      labelled(gettext("Value"), value),
      el("button", { class: "button" }, gettext("Add filter")),
    ),
    fault,
  );
}

export function startFilterForm() {
  const years = [yearInput("year__gte", gettext("From year"), Math.min), yearInput("year__lte", gettext("Until year"), Math.max)];
  byId("filters").append(el("div", { class: "fields" }, campaignChoice(), ...years), fieldForm());
}
