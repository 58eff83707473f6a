// How a document is named and listed, in every view.

import { corpus } from "./api.js";
import { element, isolated, joined, list, number } from "./dom.js";
import { addressOf } from "./router.js";

const COLOURS = 3;

const isItemNumber = (id) => corpus.is_wiki && /^scp-\d/.test(id);

export const displayId = (id) => (isItemNumber(id) ? id.toUpperCase() : id);

/** The id and the title, or only one where the other adds nothing. A tale's id is made from its title. */
export function nameOf({ id, title }) {
  if (!title) return isolated(displayId(id));
  if (title.toLowerCase() === id.toLowerCase() || (corpus.is_wiki && !isItemNumber(id))) return isolated(title);
  return [element("bdi", { class: "id" }, displayId(id)), " ", isolated(title)];
}

export const linkTo = (target) => element("a", { href: addressOf({ id: target.id }) }, nameOf(target));

export const searchLink = (parameters, text) => element("a", { href: addressOf(parameters) }, isolated(text));

/** Labels on the corpus's scale go from green to red. Others are grey. */
export function badge(label) {
  if (!label) return null;
  const place = corpus.label_scale.indexOf(label);
  const colour = place < 0 || corpus.label_scale.length < COLOURS ? "" : ` colour-${Math.min(place, COLOURS)}`;
  return element("bdi", { class: `badge${colour}` }, label);
}

/** The label, the authors, the rating and the day, or null if none is known. */
export function byline({ label, authors, rating, date }, showAuthor = isolated) {
  const parts = [
    badge(label),
    authors.length > 0 && element("span", {}, "by ", joined(authors.map(showAuthor), ", ")),
    rating !== null && element("span", {}, `rated ${number(rating)}`),
    date && element("time", { datetime: date }, date.split("T")[0]),
  ].filter(Boolean);
  return parts.length > 0 ? element("p", { class: "byline" }, joined(parts, " ")) : null;
}

/** The server counts characters, while a JavaScript string counts UTF-16 units. */
function highlighted(text, highlights) {
  const characters = Array.from(text);
  const slice = (start, end) => characters.slice(start, end).join("");
  const parts = [];
  let done = 0;
  for (const [start, end] of highlights) {
    if (end <= done) continue;
    parts.push(slice(done, start), element("mark", {}, slice(Math.max(start, done), end)));
    done = end;
  }
  return [parts, slice(done)];
}

/** The page, the heading or the line of a hit's passage, or null if none is known. */
function place({ page, heading, line, title }) {
  const parts = [
    page && `page ${page}`,
    heading && heading !== title && isolated(heading),
    line && `line ${line}`,
  ].filter(Boolean);
  return parts.length > 0 ? element("p", { class: "byline" }, joined(parts, " · ")) : null;
}

export function hitItem(hit, heading = "h2") {
  return element("li", {},
    element(heading, {}, linkTo(hit)),
    hit.snippet && element("p", { class: "snippet", dir: "auto" }, highlighted(hit.snippet, hit.highlights)),
    place(hit),
    byline(hit));
}

/** Each phrase is a link that searches for it. */
export function phraseList(keywords) {
  return list("chips", keywords.map(({ term }) => searchLink({ q: `"${term.replaceAll('"', " ")}"` }, term)));
}
