// Filters by campaign, year and field.
import { byId, el, fill } from "../../lib/dom.js";
import { messageOf } from "../../lib/http.js";
import { gettext } from "../../lib/i18n.js";
import { numberInput } from "../../lib/number-input.js";
import { apiPath, ask } from "../api.js";
import { campaignOf, campaigns, edition, themeOf, themes, withUnit } from "../archive.js";
import { RELATIONS, relationsOf } from "./relations.js";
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

/** Keeps the choice, if it is still offered. @param {HTMLSelectElement} choice @param {string[][]} options */
function offer(choice, options, chosen = choice.value) {
  fill(choice, ...options.map(([value, label]) => el("option", { value, selected: value === chosen }, label)));
}

function campaignChoice() {
  const options = () => campaigns.map(({ idtr, name, year }) => [String(idtr), `${idtr} · ${name}${year ? ` (${year})` : ""}`]);
  const choice = select([], { onchange: () => chooseCampaign(choice.value) });
  watch(edition, () => offer(choice, [["", gettext("All campaigns")], ...options()], get("campaign")));
  watch(() => get("campaign"), (idtr) => (choice.value = idtr));
  return wide(labelled(gettext("Campaign"), choice));
}

/** @param {string} key @param {string} label @param {(...years: number[]) => number} extreme */
function yearInput(key, label, extreme) {
  const years = campaigns.flatMap(({ year }) => year ?? []);
  const input = numberInput({
    min: 1800,
    max: 2200,
    integer: true,
    optional: true,
    placeholder: years.length ? String(extreme(...years)) : "",
    onCommit: (year) => set({ [key]: String(year || "") }),
  });
  watch(() => get(key), (year) => input.set(Number(year) || null));
  return labelled(label, input.element);
}

function fieldForm() {
  const [themeChoice, fieldChoice, relation] = [select([]), select([]), select([])];
  const words = el("input");
  const number = numberInput({ optional: true, refusal: (value) => kind() === "integer" && !Number.isInteger(value) && gettext("Write a whole number.") });
  const valueFields = [words, number.element].map((each) => labelled(gettext("Value"), each));
  const fault = el("p", { class: "notice error wide", role: "alert", hidden: true });

  function listFields() {
    const theme = themeOf(themeChoice.value);
    const options = Object.entries(theme?.fields ?? {}).map(([name, { label, unit }]) =>
      el("option", { value: name, selected: name === theme?.values[0] }, `${name} · ${withUnit(label, unit)}`),
    );
    fill(fieldChoice, ...options);
    if (theme?.colourBy) fieldChoice.value = theme.colourBy;
  }
  const kind = () => themeOf(themeChoice.value)?.fields[fieldChoice.value]?.kind ?? "";
  const isNumeric = () => ["number", "integer"].includes(kind());
  function fitCondition() {
    const suffixes = relationsOf(kind());
    offer(relation, suffixes.map((suffix) => [suffix, RELATIONS[suffix]]), suffixes[0]);
    valueFields[0].hidden = words.disabled = isNumeric();
    valueFields[1].hidden = number.input.disabled = !isNumeric();
  }
  words.required = number.input.required = true;
  themeChoice.addEventListener("change", listFields);
  for (const choice of [themeChoice, fieldChoice]) choice.addEventListener("change", fitCondition);
  watch(() => themes.filter(({ count }) => count).map(({ slug, title }) => [slug, title]), (options) => {
    offer(themeChoice, options);
    listFields();
    fitCondition();
  });

  async function add(/** @type {SubmitEvent} */ event) {
    event.preventDefault();
    const theme = themeOf(themeChoice.value);
    if (!theme || (isNumeric() && !number.commit())) return;
    const name = fieldChoice.value + relation.value;
    const text = isNumeric() ? String(number.value()) : words.value.trim();
    try {
      await ask(apiPath(theme, "count/"), { [name]: text, ids: "0" });
      set({ [`${theme.slug}.${name}`]: text });
      [words.value, fault.hidden] = ["", true];
      number.set(null);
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
      ...valueFields,
      el("button", { class: "button" }, gettext("Add filter")),
    ),
    fault,
  );
}

export function startFilterForm() {
  const years = [yearInput("year__gte", gettext("From year"), Math.min), yearInput("year__lte", gettext("Until year"), Math.max)];
  byId("filters").append(el("div", { class: "fields" }, campaignChoice(), ...years), fieldForm());
}
