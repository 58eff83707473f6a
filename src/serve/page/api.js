// Requests to the server.

async function request(address, options) {
  let response;
  try {
    response = await fetch(address, options);
  } catch (cause) {
    if (cause.name === "AbortError") throw cause;
    throw new Error("The server does not answer. Check that it is still running.", { cause });
  }
  const body = await response.json();
  options.signal?.throwIfAborted();
  if (!response.ok) throw new Error(body.error);
  return body;
}

export const get = (route, parameters, signal) => request(`/api/${route}?${new URLSearchParams(parameters)}`, { signal });

export const post = (route, body, signal) => request(`/api/${route}`, { method: "POST", body, signal });

/** What is known of the corpus and the server. It is empty until `loadCorpus` has finished. */
export const corpus = {};

export async function loadCorpus() {
  Object.assign(corpus, await get("corpus", {}));
  corpus.noun = corpus.is_wiki ? "article" : "document";
  corpus.labelName = corpus.is_wiki ? "Class" : "Label";
}
