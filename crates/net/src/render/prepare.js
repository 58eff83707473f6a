// Runs in each page before its own scripts.
(() => {
  const wrap = (owner, name, call) => {
    if (typeof owner?.[name] === "function") owner[name] = new Proxy(owner[name], { apply: call });
  };

  // The text of a closed shadow root could not be read.
  wrap(Element.prototype, "attachShadow", (method, host, [options]) =>
    method.call(host, { ...options, mode: "open" }),
  );

  // The page's clock skips ahead whenever the page is idle, even while the browser works for it on
  // another thread, as it does for IndexedDB. Messages keep the page busy until such work is done.
  // They are limited, since the work may itself wait for a timer, and no real clock can be read here.
  const MAX_MESSAGES = 50_000;
  const channel = new MessageChannel();
  const pending = new Set();
  let messagesLeft = 0;
  let isHolding = false;
  channel.port1.onmessage = () => {
    if (--messagesLeft <= 0) pending.clear();
    isHolding = pending.size > 0;
    if (isHolding) channel.port2.postMessage(null);
  };

  // Holds the clock until the returned function is called.
  const hold = () => {
    const release = () => void pending.delete(release);
    pending.add(release);
    messagesLeft = MAX_MESSAGES;
    if (!isHolding) channel.port2.postMessage(null);
    isHolding = true;
    return release;
  };

  const holdUntil = (target, events) => {
    const release = hold();
    for (const event of events) target.addEventListener(event, release, { once: true });
  };

  // A request that another connection blocks needs the clock to run until that one is closed.
  const blocked = new Set();
  for (const name of ["open", "deleteDatabase"]) {
    wrap(IDBFactory.prototype, name, (method, factory, values) => {
      const request = Reflect.apply(method, factory, values);
      holdUntil(request, ["success", "error", "blocked"]);
      request.addEventListener("blocked", () => blocked.add(request));
      return request;
    });
  }
  wrap(IDBDatabase.prototype, "close", (method, database) => {
    for (const request of blocked) {
      if (request.readyState === "pending") holdUntil(request, ["success", "error"]);
    }
    blocked.clear();
    return method.call(database);
  });

  // These tell by an event that they are done.
  for (const [type, names, events] of [
    ["IDBDatabase", ["transaction"], ["complete", "abort"]],
    ["FileReader", ["readAsText", "readAsArrayBuffer", "readAsDataURL"], ["loadend"]],
  ]) {
    for (const name of names) {
      wrap(globalThis[type]?.prototype, name, (method, owner, values) => {
        const result = Reflect.apply(method, owner, values);
        holdUntil(result ?? owner, events);
        return result;
      });
    }
  }

  // These return a promise. Some exist only on secure pages.
  const methods = (type) => {
    const prototype = globalThis[type]?.prototype ?? {};
    const properties = Object.entries(Object.getOwnPropertyDescriptors(prototype));
    const plain = properties.filter(([name, { value }]) => value && name !== "constructor");
    return [prototype, plain.map(([name]) => name)];
  };
  const types = [
    "Blob",
    "Cache",
    "CacheStorage",
    "FileSystemDirectoryHandle",
    "FileSystemFileHandle",
    "StorageManager",
    "SubtleCrypto",
  ];
  for (const [owner, names] of [
    ...types.map(methods),
    [IDBFactory.prototype, ["databases"]],
    [globalThis.WebAssembly, ["compile", "instantiate"]],
    [globalThis, ["createImageBitmap"]],
  ]) {
    for (const name of names) {
      wrap(owner, name, (method, self, values) => {
        const result = Reflect.apply(method, self, values);
        if (typeof result?.then === "function") {
          const release = hold();
          result.then(release, release);
        }
        return result;
      });
    }
  }
})();
