// The filters of a search: check boxes with counts, and a chip for each one in use.

import { corpus } from "./api.js";
import { byId, element, fill, isolated, number } from "./dom.js";

export const FILTERS = ["label", "tag", "author", "min_rating"];

const nameOf = (filter) => ({ label: corpus.labelName, tag: "Tag", author: "Author", min_rating: "Lowest rating" })[filter];

// The server ignores letter case in a filter.
const isSame = (a, b) => a.toLowerCase() === b.toLowerCase();

/** Adds a value to a filter, or removes it if it is there. */
export function toggle(parameters, filter, value) {
  const values = parameters.getAll(filter);
  const others = values.filter((other) => !isSame(other, value));
  parameters.delete(filter);
  for (const kept of others.length < values.length ? others : [...values, value]) parameters.append(filter, kept);
}

function group(filter, counts, chosen) {
  if (counts.length === 0) return null;
  const choice = ({ value, count }) => {
    const box = element("input", { type: "checkbox", name: filter, value });
    box.checked = chosen.some((other) => isSame(other, value));
    return element("label", {}, box, isolated(value), " ", element("span", { class: "count" }, number(count)));
  };
  return element("fieldset", {}, element("legend", {}, nameOf(filter)), counts.map(choice));
}

function chip(filter, value) {
  const attributes = { type: "button", name: filter, value, "aria-label": `Remove the filter ${nameOf(filter)}: ${value}` };
  return element("li", {}, element("button", attributes, `${nameOf(filter)}: `, isolated(value), " ×"));
}

export function showFacets(facets, parameters) {
  const focused = byId("facets").contains(document.activeElement) ? document.activeElement : null;
  fill(byId("facets"), ["label", "tag", "author"].map((it) => group(it, facets[it], parameters.getAll(it))));
  // The boxes are new, and someone who uses the keyboard should not lose their place.
  for (const box of byId("facets").querySelectorAll("input")) {
    if (box.name === focused?.name && box.value === focused.value) box.focus({ preventScroll: true });
  }
  fill(byId("chosen"), FILTERS.map((filter) => parameters.getAll(filter).map((value) => chip(filter, value))));
  byId("filters").hidden = !byId("facets").hasChildNodes() && !corpus.has_ratings;
}
