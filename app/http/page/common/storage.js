// What outlives a reload. Where storage is full or forbidden, the page works without it.

const MOST_DESKS = 5;

function orNull(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

const store = (storage) => ({
  set: (name, value) => orNull(() => window[storage].setItem(name, JSON.stringify(value))),
  get: (name) => orNull(() => JSON.parse(window[storage].getItem(name))),
});

export const forTab = store("sessionStorage");
export const forBrowser = store("localStorage");

// Each tab has its own desk. IndexedDB, because a plan of 2,000 orders is too large for the other two.
const tab = forTab.get("tab") ?? `${Date.now()}-${Math.random()}`;
forTab.set("tab", tab);

const answer = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });

let database = null;

async function desks(mode) {
  database ??= answer(
    Object.assign(indexedDB.open("flowshop"), {
      onupgradeneeded: ({ target }) => target.result.createObjectStore("desks").createIndex("saved", "saved"),
    }),
  );
  return (await database).transaction("desks", mode).objectStore("desks");
}

/** Resolves to whether it is stored. */
export async function keepDesk(content) {
  try {
    const all = await desks("readwrite");
    all.put({ saved: Date.now(), content }, tab);
    const byAge = await answer(all.index("saved").getAllKeys());
    for (const old of byAge.slice(0, -MOST_DESKS)) all.delete(old);
    await answer(all.transaction);
    return true;
  } catch {
    return false;
  }
}

/** This tab's, or in a new tab the one that was used last. */
export async function keptDesk() {
  try {
    const all = await desks("readonly");
    const byAge = await answer(all.index("saved").getAllKeys());
    return (await answer(all.get(byAge.includes(tab) ? tab : (byAge.at(-1) ?? tab))))?.content;
  } catch {
    return undefined;
  }
}
