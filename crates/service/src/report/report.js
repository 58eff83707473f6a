// The article list and the contexts of terms. Only a page of rows is in the document at a time, and text is only ever set as text.
"use strict";
const PAGE = 100;
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const articles = data.rows.map(([id, title, label, length, rating, keywords, authors, url], order) => ({
  id, title, label, length, rating, keywords, authors, url, order,
  searched: [id, title, label, keywords, authors].join(" ").toLowerCase(),
}));
const hasColumn = (key) => document.querySelector(`[data-key="${key}"]`) !== null;
const [hasLabels, hasRatings] = ["label", "rating"].map(hasColumn);
let matching = articles;
let shown = 0;

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children.filter((child) => child !== null));
  return made;
}

function rowOf(article) {
  const link = article.url && Object.assign(element("a", "", article.id), { href: article.url, rel: "noreferrer" });
  const credit = article.authors ? ` by ${article.authors}` : "";
  const colour = data.labels.indexOf(article.label);
  return element("tr", colour < 0 ? "" : `colour-${colour % 6}`,
    element("td", "", link ?? article.id),
    element("td", "", (article.title ?? "") + credit, element("small", "", article.keywords)),
    hasLabels ? element("td", "", element("b", "", article.label)) : null,
    element("td", "number", article.length.toLocaleString("en")),
    hasRatings ? element("td", "number", article.rating) : null);
}

function showMore() {
  byId("rows").append(...matching.slice(shown, shown + PAGE).map(rowOf));
  shown += PAGE;
  byId("more").hidden = shown >= matching.length;
}

function refresh(onlyId) {
  const words = byId("filter").value.toLowerCase().split(/\s+/);
  const hasWords = (article) => words.every((word) => article.searched.includes(word));
  matching = articles.filter(onlyId === undefined ? hasWords : (article) => article.id === onlyId);
  byId("count").textContent = `${matching.length.toLocaleString("en")} of ${articles.length.toLocaleString("en")}`;
  byId("rows").replaceChildren();
  shown = 0;
  showMore();
}

// Unknown values go last in either direction.
function sortBy(header, key) {
  const direction = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  document.querySelectorAll("[aria-sort]").forEach((other) => other.removeAttribute("aria-sort"));
  header.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  const alphabet = new Intl.Collator("en", { numeric: true });
  const compare = (a, b) => (typeof a === "string" ? alphabet.compare(a, b) : a - b);
  articles.sort((a, b) => {
    const unknown = (a[key] === null) - (b[key] === null);
    return unknown || (a[key] !== null && direction * compare(a[key], b[key])) || a.order - b.order;
  });
  refresh();
}

function showContexts(term) {
  const contexts = new Map(Object.entries(JSON.parse(byId("context-data").textContent)));
  const line = ({ id, left, match, right }) => Object.assign(element("p", "",
    Object.assign(element("a", "", id), { href: `#${new URLSearchParams({ document: id })}` }),
    `…${left}`, element("mark", "", match), `${right}…`), { dir: "auto" });
  byId("contexts-title").textContent = `Some uses of “${term}”`;
  byId("lines").replaceChildren(...(contexts.get(term) ?? []).map(line));
  byId("contexts").showModal();
}

// The end of the address names a term, a document or a topic.
function followAddress() {
  const named = new URLSearchParams(location.hash.slice(1));
  if (named.has("term")) return showContexts(named.get("term"));
  byId("contexts").close();
  if (named.has("document")) {
    byId("filter").value = named.get("document");
    refresh(named.get("document"));
    byId("articles").scrollIntoView();
  }
  document.querySelector("details:target")?.setAttribute("open", "");
}

addEventListener("hashchange", followAddress);
// Otherwise the same term could not be opened twice.
byId("contexts").addEventListener("close", () => location.hash.startsWith("#term=") && location.replace("#-"));
document.querySelectorAll("[data-key]").forEach((button) => {
  button.addEventListener("click", () => sortBy(button.parentElement, button.dataset.key));
});
byId("filter").addEventListener("input", () => refresh());
byId("more").addEventListener("click", showMore);
refresh();
followAddress();
