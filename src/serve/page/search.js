// The search view. Each control changes the address, and `showSearch` shows what the address says.

import { corpus, get } from "./api.js";
import { byId, counted, element, fill, isolated, joined, showFailure } from "./dom.js";
import { showFacets, toggle } from "./facets.js";
import { hitItem, searchLink } from "./hits.js";
import { currentParameters, navigate } from "./router.js";

const PAGE = 20;
const MAX_TOP = 1000;
/** Search by meaning may take seconds, so it waits until typing has paused this long. */
const PAUSE_MS = 700;
const METHODS = { bm25: "Words", tfidf: "Words (TF-IDF)", hybrid: "Words and meaning", semantic: "Meaning" };

/** Whether the newest history entry came from typing. More typing then replaces it. */
let isTyping = false;

const textOf = (parameters) => parameters.get("q")?.trim() ?? "";
const methodOf = (parameters) => parameters.get("method") ?? corpus.method;
const topOf = (parameters) => Number(parameters.get("top")) || PAGE;
const isByMeaning = (method) => method === "hybrid" || method === "semantic";

function setOrDelete(parameters, name, value, usual = "") {
  if (value === usual) parameters.delete(name);
  else parameters.set(name, value);
}

function change(edit, cause = "control", options = {}) {
  const parameters = currentParameters();
  parameters.delete("top");
  edit(parameters);
  return navigate(parameters, cause, options);
}

function changeQuery(cause) {
  const text = byId("query").value;
  const edit = (parameters) => {
    setOrDelete(parameters, "q", text);
    setOrDelete(parameters, "complete", cause === "typing" && text ? "1" : "");
    parameters.delete("correct");
  };
  change(edit, cause, { replace: isTyping });
}

async function showMore() {
  const shown = byId("hits").children.length;
  await change((it) => it.set("top", Math.min(shown + PAGE, MAX_TOP)), "control", { replace: true });
  byId("hits").children[shown]?.querySelector("a").focus();
}

function moveWithArrows(event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const stops = [byId("query"), ...byId("hits").querySelectorAll("a")];
  const at = stops.indexOf(event.target);
  if (!step || at < 0 || event.isComposing || !stops[at + step]) return;
  event.preventDefault();
  stops[at + step].focus();
}

export function setUpSearch() {
  const on = (id, type, listener) => byId(id).addEventListener(type, listener);
  fill(byId("method"), corpus.methods.map((value) => element("option", { value }, METHODS[value])));
  byId("method-field").hidden = corpus.method === "bm25" && !corpus.methods.some(isByMeaning);
  byId("sort-field").hidden = byId("rating-field").hidden = !corpus.has_ratings;
  // The same width as in the style sheet.
  byId("filters").open = matchMedia("(min-width: 50rem)").matches;

  on("query", "input", () => changeQuery("typing"));
  on("search-form", "submit", (event) => {
    event.preventDefault();
    changeQuery("control");
  });
  on("method", "change", ({ target }) => change((it) => setOrDelete(it, "method", target.value, corpus.method)));
  on("sort", "change", ({ target }) => change((it) => setOrDelete(it, "sort", target.value, "relevance")));
  on("min-rating", "change", ({ target }) => change((it) => setOrDelete(it, "min_rating", target.value)));
  on("facets", "change", ({ target }) => change((it) => toggle(it, target.name, target.value)));
  on("chosen", "click", async ({ target }) => {
    const chip = target.closest("button");
    if (!chip) return;
    await change((it) => toggle(it, chip.name, chip.value));
    (byId("chosen").querySelector("button") ?? byId("hits").querySelector("a"))?.focus();
  });
  on("more", "click", showMore);
  on("search", "keydown", moveWithArrows);
}

function showControls(parameters, cause) {
  const text = parameters.get("q") ?? "";
  // Setting it would move the caret, and end the composition of a character.
  if (byId("query").value !== text) byId("query").value = text;
  byId("method").value = methodOf(parameters);
  byId("sort").value = parameters.get("sort") ?? "relevance";
  byId("sort").options[0].text = textOf(parameters) ? "Best match" : "Corpus order";
  byId("min-rating").value = parameters.get("min_rating") ?? "";
  document.title = `${textOf(parameters) || "Search"} · ${corpus.title}`;
  if (cause === "link" || (cause === "load" && !text)) {
    // On a touch screen, focus in the box would open a keyboard over the results.
    (matchMedia("(pointer: coarse)").matches ? byId("search").querySelector("h1") : byId("query")).focus();
  }
}

function showNotes({ corrected, notes = [] }, parameters) {
  const lines = notes.map((note) => `Note: ${note}.`);
  if (corrected) {
    const asTyped = new URLSearchParams(parameters);
    asTyped.set("correct", "0");
    asTyped.delete("complete");
    const link = searchLink(asTyped, textOf(parameters));
    lines.unshift(["Showing results for ", element("b", {}, isolated(corrected)), ". Search instead for ", link, "."]);
  }
  fill(byId("notes"), joined(lines, " ")).hidden = lines.length === 0;
}

async function showResults(parameters, method, signal) {
  const request = new URLSearchParams(parameters);
  request.set("method", method);
  request.set("top", topOf(parameters));
  request.set("facets", "true");
  const answer = await get(textOf(parameters) ? "search" : "browse", request, signal);
  const { hits, facets } = answer;
  fill(byId("hits"), hits.map((hit) => hitItem(hit)));
  showFacets(facets, parameters);
  showNotes(answer, parameters);
  byId("more").hidden = hits.length >= Math.min(facets.total, MAX_TOP);
  const advice = byId("chosen").hasChildNodes() ? "Try other words, or remove a filter." : "Try other words.";
  const nothing = answer.is_unsearchable ? "The query has no word to search for." : `No results. ${advice}`;
  const found = counted(facets.total, textOf(parameters) ? "result" : corpus.noun);
  byId("status").textContent = facets.total > 0 ? found : nothing;
}

export async function showSearch(parameters, { cause, signal }) {
  isTyping = cause === "typing";
  showControls(parameters, cause);
  const method = methodOf(parameters);
  const isSlow = isByMeaning(method) && textOf(parameters);
  try {
    if (isSlow && isTyping) {
      await showResults(parameters, "bm25", signal);
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
      signal.throwIfAborted();
    }
    if (isSlow) byId("status").textContent = "Searching by meaning…";
    await showResults(parameters, method, signal);
  } catch (error) {
    if (signal.aborted) return;
    // The results of an earlier search would look like the answer to this one.
    for (const id of ["hits", "status"]) fill(byId(id));
    byId("more").hidden = byId("notes").hidden = true;
    showFailure(error);
  }
}
