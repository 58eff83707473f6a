// The address is the state of the page, so reload, Back and bookmarks all work.

import { showFailure } from "./dom.js";

let render;
let requests = new AbortController();

export const currentParameters = () => new URLSearchParams(location.search);

export function addressOf(parameters) {
  const query = new URLSearchParams(parameters).toString();
  return query ? `/?${query}` : "/";
}

/** `cause` is "load", "history", "link", "control", "more" or "typing". */
async function show(cause) {
  // Otherwise a slow answer could replace a newer one.
  requests.abort();
  requests = new AbortController();
  const { signal } = requests;
  showFailure(null);
  if (cause === "link") scrollTo(0, 0);
  try {
    await render(currentParameters(), { cause, signal });
    if (cause === "history" || cause === "load") scrollTo(0, history.state?.scroll ?? 0);
  } catch (error) {
    if (!signal.aborted) showFailure(error);
  }
}

const rememberScroll = () => history.replaceState({ scroll: scrollY }, "");

export function navigate(parameters, cause, { replace = false } = {}) {
  const address = addressOf(parameters);
  if (replace || address === addressOf(currentParameters())) {
    history.replaceState(null, "", address);
  } else {
    rememberScroll();
    history.pushState(null, "", address);
  }
  return show(cause);
}

function followLink(event) {
  // A link in a chart is an SVG element, which has its address only as an attribute.
  const href = event.target.closest("a")?.getAttribute("href");
  const opensElsewhere = event.button !== 0 || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  const target = href && URL.canParse(href, location.href) && new URL(href, location.href);
  if (!target || opensElsewhere || target.origin !== location.origin || target.pathname !== "/") return;
  event.preventDefault();
  navigate(target.search, "link");
}

export function startRouter(renderPage) {
  render = renderPage;
  // The browser would scroll before the content has arrived.
  history.scrollRestoration = "manual";
  addEventListener("popstate", () => show("history"));
  addEventListener("beforeunload", rememberScroll);
  document.addEventListener("click", followLink);
  show("load");
}
