// The Explore page: a form for each view, whose fields are the parameters of the address and of the route.

import { corpus, get } from "./api.js";
import { byId, element, fill } from "./dom.js";
import { contexts, contrast, copies, map, terms, topics } from "./findings.js";
import { addressOf, currentParameters, navigate } from "./router.js";

const PROGRESS_MS = 300;
const MAX_GROUPS = 400;
/** These stay when the view changes. */
const SHARED = ["where", "since", "until", "topics"];

const canGroup = ({ name, distinct, documents }) => name !== "id" && distinct > 1 && distinct <= MAX_GROUPS && distinct < documents;
const groupFields = () => corpus.fields.filter(canGroup).map(({ name }) => name);

const input = (name, label, attributes = {}) => ({ name, label, make: () => element("input", { dir: "auto", ...attributes }) });
const select = (name, label, options) => ({
  name,
  label,
  make: () => element("select", {}, options().map(([value, text]) => element("option", { value }, text))),
});
const field = (name, label, none) => select(name, label, () => [...(none ? [["", none]] : []), ...groupFields().map((field) => [field, field])]);

const topicCount = input("topics", "Topics", { type: "number", min: 1, placeholder: "auto" });
const length = select("ngram_range", "Length", () => [["", "one word"], ["2,2", "two words"], ["2,4", "two to four"]]);
const filter = input("where", "Only where", { placeholder: "field=value; year>2020" });
/** These inputs hold several values, with this between them. */
const SEPARATORS = { term: ",", where: ";" };

const VIEWS = {
  topics: { title: "Topics", controls: [topicCount, field("by", "Shares by", "nothing")], show: topics },
  map: { title: "Map", controls: [topicCount, field("colour", "Colour by", "topic")], show: map },
  terms: {
    title: "Terms",
    controls: [input("term", "Terms", { placeholder: "the commonest" }), field("by", "By", "nothing"), input("near", "Near"), length],
    show: terms,
  },
  compare: {
    title: "Contrast",
    controls: [field("by", "By"), input("a", "Group", { placeholder: "each" }), input("b", "Against", { placeholder: "the rest" }), length],
    show: contrast,
    lack: () => groupFields().length === 0 && "No field of this corpus puts its documents into groups.",
  },
  duplicates: {
    title: "Duplicates",
    controls: [input("threshold", "Least similarity", { type: "number", min: 0.01, max: 1, step: "any", placeholder: "usual" })],
    show: copies,
  },
  concordance: {
    title: "Contexts",
    controls: [
      input("q", "Word or phrase", { placeholder: "regen*", required: "" }),
      select("regex", "Read as", () => [["", "words"], ["1", "regex"]]),
      select("sort", "Sort by", () => [["", "document"], ["left", "left"], ["right", "right"]]),
    ],
    show: contexts,
    lack: (parameters) => !parameters.has("q") && "Type a word or a phrase to see every use of it.",
  },
};

export const isExploring = (parameters) => Object.hasOwn(VIEWS, parameters.get("view"));

function addressFor(view, parameters) {
  return addressOf([["view", view], ...[...parameters].filter(([name]) => SHARED.includes(name))]);
}

function control({ name, label, make }, parameters) {
  const made = Object.assign(make(), { name });
  const values = parameters.getAll(name);
  if (made.tagName === "SELECT" && values.length > 0 && ![...made.options].some(({ value }) => value === values[0])) {
    made.append(element("option", {}, values[0]));
  }
  if (values.length > 0) made.value = values.join(`${SEPARATORS[name] ?? ""} `);
  made.id = `ask-${name}`;
  return element("div", {}, element("label", { for: made.id }, label), made);
}

function ask(event) {
  event.preventDefault();
  const form = byId("question");
  const parameters = currentParameters();
  for (const name of ["top", "topic"]) parameters.delete(name);
  // The groups of one field mean nothing in another.
  if (event.target.name === "by" && form.elements.a) form.elements.a.value = form.elements.b.value = "";
  for (const [name, text] of new FormData(form)) {
    parameters.delete(name);
    const values = name in SEPARATORS ? text.split(SEPARATORS[name]) : [text];
    for (const value of values.map((value) => value.trim()).filter(Boolean)) parameters.append(name, value);
  }
  navigate(parameters, "control");
}

export function setUpExplore() {
  byId("question").addEventListener("submit", ask);
  byId("question").addEventListener("change", (event) => event.target.tagName === "SELECT" && ask(event));
}

/** Shows the server's progress on `job` until the returned function is called. */
function watch(job, signal) {
  let isOver = false;
  const timer = setInterval(async () => {
    const { step, done, total } = await get("progress", { job }, signal).catch(() => ({}));
    if (isOver || signal.aborted) return;
    byId("progress").hidden = false;
    if (step) byId("explore-status").textContent = `${step[0].toUpperCase()}${step.slice(1)}…`;
    if (total) Object.assign(byId("progress"), { max: total, value: done });
    else byId("progress").removeAttribute("value");
  }, PROGRESS_MS);
  return () => {
    isOver = true;
    clearInterval(timer);
    if (signal.aborted) return;
    byId("progress").hidden = true;
    byId("explore-status").textContent = "";
  };
}

function download(view, parameters, format, text) {
  const query = new URLSearchParams([...parameters, ["format", format]]);
  query.delete("top");
  return element("a", { href: `/api/${view}?${query}`, download: "" }, text);
}

export async function showExplore(parameters, { cause, signal }) {
  const name = parameters.get("view");
  const view = VIEWS[name];
  document.title = `${view.title} · ${corpus.title}`;
  byId("to-explore").href = addressOf(parameters);
  fill(byId("views"), Object.entries(VIEWS).map(([other, { title }]) => (
    element("a", { href: addressFor(other, parameters), ...(other === name && { "aria-current": "page" }) }, title))));
  if (name === "compare" && !parameters.has("by") && groupFields().length > 0) {
    parameters.set("by", groupFields().includes("label") ? "label" : groupFields()[0]);
  }
  // A control that was just used keeps the focus.
  if (cause !== "control") {
    const controls = [...view.controls, filter].map((spec) => control(spec, parameters));
    fill(byId("question"), controls, element("button", { class: "primary" }, "Show"));
  }
  if (cause !== "more") fill(byId("answer"));
  fill(byId("downloads"));
  byId("progress").hidden = true;
  const lack = view.lack?.(parameters);
  byId("explore-status").textContent = lack || "Working…";
  if (lack) return;

  const job = Math.random().toString(36).slice(2);
  const width = Math.max(240, Math.floor(byId("answer").clientWidth));
  const stopWatching = watch(job, signal);
  const answer = await get(name, [...parameters, ["job", job], ["chart_width", width], ["width", 60]], signal).finally(stopWatching);
  const { status, content } = view.show(answer, parameters);
  byId("explore-status").textContent = status ?? "";
  fill(byId("downloads"), download(name, parameters, "csv", "Table (CSV)"), answer.chart && download(name, parameters, "svg", "Chart (SVG)"));
  fill(byId("answer"), content, answer.notes.map((note) => element("p", { class: "faint" }, `Note: ${note}.`)));
}
