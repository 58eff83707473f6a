// How each view of the Explore page shows its answer: a line of status, and the content.

import { corpus } from "./api.js";
import { counted, element, fill, isolated, list, number } from "./dom.js";
import { displayId, linkTo } from "./hits.js";
import { addressOf, navigate } from "./router.js";

const MAX_TOP = 1000;
const FILTERS = ["where", "since", "until"];

/** The server draws each chart, as a tree of SVG elements. */
function drawn({ tag, attributes, text, children = [] }) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of attributes) made.setAttribute(name, value);
  return fill(made, text, children.map(drawn));
}

function figure(chart) {
  if (!chart) return null;
  const caption = element("figcaption", {}, element("h2", {}, chart.title), element("p", { class: "faint" }, chart.subtitle));
  return element("figure", {}, caption, drawn(chart.drawing));
}

function changed(parameters, name, value) {
  const copy = new URLSearchParams(parameters);
  if (value === null) copy.delete(name);
  else copy.set(name, value);
  return copy;
}

function more(parameters, shown, all) {
  if (shown >= Math.min(all, MAX_TOP)) return null;
  const button = element("button", { type: "button", class: "more" }, "Show more");
  button.addEventListener("click", () => navigate(changed(parameters, "top", Math.min(3 * shown, MAX_TOP)), "more", { replace: true }));
  return button;
}

function termLink(term, parameters) {
  const filters = [...parameters].filter(([name]) => FILTERS.includes(name));
  return element("a", { href: addressOf([["view", "concordance"], ["q", term], ...filters]) }, isolated(term));
}

export function topics({ rows, previews, chart }, parameters) {
  const all = rows.reduce((sum, row) => sum + row.size, 0);
  const only = rows.find((row) => row.topic === Number(parameters.get("topic")));
  const item = (row) => {
    const name = [`${row.topic}. `, isolated(row.name)];
    const preview = (document) => element("p", { class: "preview" }, linkTo(document), " ", isolated(document.text));
    return element("li", {},
      element("h2", {}, only ? name : element("a", { href: addressOf(changed(parameters, "topic", row.topic)) }, name)),
      element("p", { class: "faint" }, `${counted(row.size, corpus.noun)} (${Math.round(100 * row.size / all)}%) · coherence ${row.coherence.toFixed(2)}`),
      list("chips", row.terms.map((term) => termLink(term, parameters))),
      previews[row.topic].map(preview));
  };
  if (!only) {
    const status = `${counted(rows.length, "topic")} in ${counted(all, corpus.noun)}`;
    return { status, content: [figure(chart), element("ol", { class: "hits topics" }, rows.map(item))] };
  }
  const back = element("a", { href: addressOf(changed(changed(parameters, "topic", null), "top", null)) }, "All topics");
  const content = [back, element("ol", { class: "hits topic" }, item(only)), more(parameters, previews[only.topic].length, only.size)];
  return { status: `The most typical ${corpus.noun}s first`, content };
}

export const map = ({ chart }) => ({ status: `Each dot leads to its ${corpus.noun}.`, content: figure(chart) });

export const terms = ({ chart }) => ({ status: chart ? "Each term leads to its contexts." : "No terms.", content: figure(chart) });

export const contrast = terms;

export function copies({ totals, side_by_side: groups }, parameters) {
  const copy = (shown, at) => element("div", {},
    element("p", {}, linkTo(shown), at === 0 && element("span", { class: "badge" }, "keep")),
    element("p", { dir: "auto" }, shown.words.map(([word, isOwn]) => [isOwn ? element("mark", {}, word) : word, " "])));
  const item = (group) => element("li", {},
    element("h2", {}, `${counted(group.size, corpus.noun)}, ${group.is_exact ? "the same text" : `similarity ${group.similarity.toFixed(2)}`}`),
    element("div", { class: "copies" }, group.copies.map(copy)));
  return {
    status: `Copies: ${number(totals.copies)} of ${counted(totals.documents, corpus.noun)}, in ${counted(totals.groups, "group")}`,
    content: [element("ol", { class: "hits" }, groups.map(item)), more(parameters, groups.length, totals.groups)],
  };
}

export function contexts({ rows, totals }, parameters) {
  const line = ({ id, left, match, right, page, heading }) => element("li", {},
    element("a", { href: addressOf({ id }), title: [id, page && `page ${page}`, heading].filter(Boolean).join(" · ") }, isolated(displayId(id))),
    element("p", { dir: "auto" },
      element("span", { class: "before" }, element("span", {}, left)),
      element("span", { class: "after" }, element("mark", {}, match), right)));
  return {
    status: `${counted(totals.occurrences, "occurrence")} in ${number(totals.documents)} of ${counted(totals.searched_documents, corpus.noun)}`,
    content: [element("ol", { class: "lines" }, rows.map(line)), more(parameters, rows.length, totals.occurrences)],
  };
}
