// The page as HTML. Each shadow root is written as a declarative one, which our parser flattens.
// eslint-disable-next-line no-unused-vars -- tab.rs calls it.
function serialize(limit) {
  const declareRoots = (root) => {
    for (const host of root.querySelectorAll("*")) {
      if (!host.shadowRoot) continue;
      declareRoots(host.shadowRoot);
      const template = document.createElement("template");
      template.setAttribute("shadowrootmode", "open");
      // Copies in the template's own document run none of the page's code, as moved nodes would.
      for (const node of host.shadowRoot.childNodes) {
        template.content.append(template.content.ownerDocument.importNode(node, true));
      }
      host.prepend(template);
    }
  };
  declareRoots(document);
  // eslint-disable-next-line no-restricted-properties -- It is only read.
  const html = "<!doctype html>" + document.documentElement.outerHTML.slice(0, limit);
  // Half a surrogate pair is not valid JSON.
  return new TextDecoder().decode(new TextEncoder().encode(html));
}
