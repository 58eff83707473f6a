// Starts the page, and chooses the view for an address.

import { corpus, loadCorpus } from "./api.js";
import { showArticle } from "./article.js";
import { byId, showFailure } from "./dom.js";
import { setUpDraft, showDraft } from "./draft.js";
import { isExploring, setUpExplore, showExplore } from "./explore.js";
import { addressOf, navigate, startRouter } from "./router.js";
import { setUpSearch, showSearch } from "./search.js";

const VIEWS = { search: showSearch, article: showArticle, explore: showExplore, draft: showDraft };

function viewOf(parameters) {
  if (parameters.has("id")) return "article";
  if (isExploring(parameters)) return "explore";
  return parameters.get("view") === "draft" ? "draft" : "search";
}

function render(parameters, visit) {
  const view = viewOf(parameters);
  for (const name of Object.keys(VIEWS)) byId(name).hidden = name !== view;
  for (const name of ["search", "explore", "draft"]) byId(`to-${name}`).ariaCurrent = name === view ? "page" : null;
  // From any other view, "Search" leads back to the last search.
  if (view === "search") byId("to-search").href = addressOf(parameters);
  return VIEWS[view](parameters, visit);
}

function goToSearchOnSlash(event) {
  const isTyping = event.target.matches("textarea, select, input:not([type=checkbox])");
  if (event.key !== "/" || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  if (byId("search").hidden) navigate(byId("to-search").search, "link");
  byId("query").focus();
  byId("query").select();
}

try {
  await loadCorpus();
  corpus.title = corpus.is_from_wiki ? "SCP Foundation wiki" : (corpus.name ?? "Corpus");
  byId("name").textContent = corpus.title;
  byId("licence").hidden = !corpus.is_from_wiki;
  setUpSearch();
  setUpExplore();
  setUpDraft();
  document.addEventListener("keydown", goToSearchOnSlash);
  startRouter(render);
} catch (error) {
  showFailure(error);
}
