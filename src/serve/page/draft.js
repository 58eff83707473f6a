// The view for writers: what a draft is close to, and what the models make of it.

import { corpus, post } from "./api.js";
import { byId, counted, element, fill, isolated, joined, list, section, showFailure } from "./dom.js";
import { badge, hitItem, phraseList, searchLink } from "./hits.js";

const SHOWN_LABELS = 5;
const TAG_EVIDENCE = 3;
const STORAGE_KEY = "draft";

let request = new AbortController();

/** The draft survives a reload of its tab. Storage may be full or forbidden, and then it does not. */
function withStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}

function scoreRow(label, name, score) {
  const meter = element("meter", { value: score, "aria-label": name });
  return element("div", { class: "score" }, label, meter, element("span", { class: "count" }, `${Math.round(score * 100)}%`));
}

function evidenceLine(evidence) {
  if (evidence.length === 0) return element("p", { class: "faint" }, "No word of the draft supports this.");
  return element("p", { class: "faint" }, "Because of: ", joined(evidence.map(({ term }) => isolated(term)), ", "));
}

function noEvidence() {
  return element("p", { class: "faint" }, "No evidence: the model knows too few words of this draft.");
}

function prediction({ probabilities, evidence, has_evidence }) {
  if (!has_evidence) return noEvidence();
  const best = Object.entries(probabilities).sort((a, b) => b[1] - a[1]).slice(0, SHOWN_LABELS);
  return list("scores", best.map(([label, score], at) => [scoreRow(badge(label), label, score), at === 0 && evidenceLine(evidence)]));
}

function tagList(tags) {
  const item = ({ tag, score, evidence, is_present }) => [
    scoreRow(searchLink({ tag }, tag), tag, score),
    is_present && element("p", { class: "faint" }, "The draft has this tag already."),
    evidenceLine(evidence.slice(0, TAG_EVIDENCE)),
  ];
  return list("scores", tags.map(item));
}

function showFindings(found) {
  const hits = element("ol", { class: "hits" }, found.similar.map((hit) => hitItem(hit, "h3")));
  const nothing = element("p", { class: "faint" }, `No ${corpus.noun} shares its words.`);
  fill(byId("findings"),
    element("aside", { "aria-label": "About the draft" },
      section(`Likely ${corpus.labelName.toLowerCase()}`, found.prediction && prediction(found.prediction)),
      section("Suggested tags", found.tags && (found.tags_have_evidence ? tagList(found.tags) : noEvidence())),
      section("Keyphrases", phraseList(found.keyphrases))),
    section(`Closest ${corpus.noun}s`, found.similar.length > 0 ? hits : nothing));
  byId("draft-status").textContent = `Found ${counted(found.similar.length, `close ${corpus.noun}`)}.`;
}

async function check(event) {
  event.preventDefault();
  request.abort();
  request = new AbortController();
  const { signal } = request;
  showFailure(null);
  byId("draft-status").textContent = "Checking…";
  try {
    showFindings(await post("draft", byId("draft-text").value, signal));
  } catch (error) {
    if (signal.aborted) return;
    for (const id of ["findings", "draft-status"]) fill(byId(id));
    showFailure(error);
  }
}

export function setUpDraft() {
  const text = byId("draft-text");
  text.value = withStorage((storage) => storage.getItem(STORAGE_KEY)) ?? "";
  text.addEventListener("input", () => withStorage((storage) => storage.setItem(STORAGE_KEY, text.value)));
  text.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) text.form.requestSubmit();
  });
  text.form.addEventListener("submit", check);
}

export function showDraft(_parameters, { cause }) {
  document.title = `Check a draft · ${corpus.title}`;
  if (cause !== "history") byId("draft-text").focus();
}
