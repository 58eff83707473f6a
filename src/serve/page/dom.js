// Builds elements. Text only ever becomes text nodes, so nothing in a corpus can become markup.

export const byId = (id) => document.getElementById(id);

const isPresent = (child) => child !== null && child !== undefined && child !== false && child !== "";

/** Children may be nested lists. Those that are null, false or empty are left out. */
export function fill(parent, ...children) {
  parent.replaceChildren();
  for (const child of children.flat(Infinity).filter(isPresent)) parent.append(child);
  return parent;
}

export function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return fill(made, children);
}

/** Text from the corpus within a line of ours. It keeps its own direction. */
export const isolated = (text) => element("bdi", {}, text);

/** A link out of the page, or null unless the address is http or https. */
export function externalLink(address, ...children) {
  if (!/^https?:\/\//i.test(address ?? "")) return null;
  return element("a", { href: address, rel: "noreferrer", class: "external" }, children);
}

/** A section with a heading, or null if it has no content. */
export function section(heading, content) {
  return content ? element("section", {}, element("h2", {}, heading), content) : null;
}

/** A list, or null if it has no items. */
export function list(className, items) {
  if (items.length === 0) return null;
  return element("ul", { class: className }, items.map((item) => element("li", {}, item)));
}

export const joined = (items, separator) => items.map((item, at) => [at > 0 && separator, item]);

export const number = (value) => value.toLocaleString("en");

export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Shows an error at the top of the page. Null removes it. */
export function showFailure(error) {
  // A request that a newer one has replaced is no failure.
  if (error?.name === "AbortError") return;
  byId("failure").textContent = error ? error.message[0].toUpperCase() + error.message.slice(1) : "";
  byId("failure").hidden = !error;
}
