// The little of a page that the computing modules look at when they load. Import it first.
const theme = (slug, more) => ({ slug, count: 5, values: [], colourBy: "", classBreaks: [], palette: "viridis", ...more });
const themes = [
  theme("gravity", { values: ["A1", "COORZ"], colourBy: "A1", classBreaks: [-20, -10, 0] }),
  theme("ves"),
  theme("mt", { count: 0 }),
];
const events = new EventTarget();
const stored = new Map();
/** Where Back would lead, the latest last. */
export const earlierLinks = [];

Object.assign(globalThis, {
  document: {
    cookie: "",
    documentElement: { lang: "es" },
    getElementById: () => ({ textContent: JSON.stringify({ themes, campaigns: [], edition: "first" }) }),
  },
  location: new URL("http://localhost/map/"),
  history: {
    replaceState: (_state, _title, url) => (globalThis.location = new URL(url, globalThis.location)),
    pushState: (_state, _title, url) => {
      earlierLinks.push(location.hash);
      globalThis.location = new URL(url, globalThis.location);
    },
  },
  sessionStorage: { getItem: (key) => stored.get(key) ?? null, setItem: (key, text) => stored.set(key, text), removeItem: (key) => stored.delete(key) },
  addEventListener: events.addEventListener.bind(events),
});

export function follow(link) {
  globalThis.location = new URL(link, "http://localhost/map/");
  events.dispatchEvent(new Event("hashchange"));
}

/** The server's next answers: a status, an Error for no answer, or JSON. Gives the addresses asked. */
export function serve(...answers) {
  const asked = [];
  globalThis.fetch = async (url) => {
    const answer = answers.shift();
    asked.push(url);
    if (answer instanceof Error) throw answer;
    return typeof answer === "number" ? new Response(null, { status: answer }) : Response.json(answer);
  };
  return asked;
}
