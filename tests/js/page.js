// The little of a page that the computing modules look at when they load. Import it first.
const theme = (slug, more) => ({ slug, count: 5, values: [], colourBy: "", classBreaks: [], ...more });
const themes = [
  theme("gravity", { values: ["A1", "COORZ"], colourBy: "A1", classBreaks: [-20, -10, 0] }),
  theme("ves"),
  theme("mt", { count: 0 }),
];
const events = new EventTarget();

Object.assign(globalThis, {
  document: {
    documentElement: { lang: "es" },
    getElementById: () => ({ textContent: JSON.stringify({ themes, campaigns: [] }) }),
  },
  location: new URL("http://localhost/map/"),
  history: { replaceState: (_state, _title, url) => (globalThis.location = new URL(url, globalThis.location)) },
  addEventListener: events.addEventListener.bind(events),
});

export function follow(link) {
  globalThis.location = new URL(link, "http://localhost/map/");
  events.dispatchEvent(new Event("hashchange"));
}
