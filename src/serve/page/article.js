// The view of one document.

import { corpus, get } from "./api.js";
import { byId, element, externalLink, fill, isolated, list, section } from "./dom.js";
import { byline, displayId, linkTo, nameOf, phraseList, searchLink } from "./hits.js";

const SIMILAR = 6;
/** A longer list of links is folded. */
const SHOWN_LINKS = 10;

function block({ heading, text }) {
  return heading === undefined ? element("p", { dir: "auto" }, text) : element("h2", { dir: "auto" }, heading);
}

function linkList(links) {
  const item = (link) => (link.is_here ? linkTo(link) : (externalLink(link.url, nameOf(link)) ?? isolated(link.id)));
  const [shown, folded] = [links.slice(0, SHOWN_LINKS), links.slice(SHOWN_LINKS)].map((it) => list("links", it.map(item)));
  if (!folded) return shown;
  return [shown, element("details", {}, element("summary", {}, `${links.length - SHOWN_LINKS} more`), folded)];
}

function header(article) {
  const original = externalLink(article.url, "Read the original");
  // The wiki hides tags that start with an underscore.
  const tags = article.tags.filter((tag) => !(corpus.is_wiki && tag.startsWith("_")));
  const tagList = list("chips", tags.map((tag) => searchLink({ tag }, tag)));
  tagList?.setAttribute("aria-label", "Tags");
  return element("header", {},
    element("h1", { tabindex: -1 }, nameOf(article)),
    byline(article, (author) => searchLink({ author }, author)),
    original && element("p", { class: "original" }, original),
    tagList);
}

export async function showArticle(parameters, { cause, signal }) {
  const id = parameters.get("id");
  const view = fill(byId("article"));
  document.title = corpus.title;
  const article = await get("article", { id }, signal);
  const [phrases, similar] = [element("div", {}), element("div", {})];
  fill(view,
    element("article", {}, header(article), article.text.map(block)),
    element("aside", { "aria-label": "Related" },
      phrases,
      similar,
      section("Links to", linkList(article.links)),
      section("Linked from", linkList(article.linked_from))));
  document.title = `${article.title || displayId(article.id)} · ${corpus.title}`;
  if (cause !== "load") view.querySelector("h1").focus({ preventScroll: true });

  // These take longer, and the text can be read meanwhile.
  await Promise.all([
    get("keyphrases", { id }, signal).then(({ keywords }) => fill(phrases, section("Keyphrases", phraseList(keywords)))),
    get("search", { like: id, top: SIMILAR }, signal).then(({ hits }) => {
      fill(similar, section(`Similar ${corpus.noun}s`, list("links", hits.map(linkTo))));
    }),
  ]);
}
