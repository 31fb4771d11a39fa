// Copies of unsaved work, in IndexedDB. A viewer holds a Web Lock on each of its own, which the browser releases when
// the tab ends in whatever way. So a copy whose lock is free was abandoned.

import { queue } from "./host.js";

/** @typedef {{ key: string, header: Uint8Array, scene: Blob, written: number }} Copy */

const STORE = "copies";

/** In milliseconds. Chromium lets a busy worker run for two seconds after it is stopped, and it keeps its locks. */
const LOCK_PATIENCE = 3000;

/** @type {Copy[]} */
let abandoned = [];
/** @type {Promise<IDBDatabase> | undefined} */
let database;
/**
 * For each key that this viewer has claimed, the one that its copy is stored under.
 * @type {Map<string, Promise<string>>}
 */
const claims = new Map();
/** The last change that was asked for. It never rejects. */
let lastChange = Promise.resolve();

/**
 * Runs one request, and waits until it is committed.
 * @template T
 * @param {IDBTransactionMode} mode
 * @param {(store: IDBObjectStore) => IDBRequest<T>} ask
 * @returns {Promise<T>}
 */
async function transact(mode, ask) {
  database ??= new Promise((resolve, reject) => {
    const opening = indexedDB.open("loftline recovery");
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE, { keyPath: "key" });
    opening.onsuccess = () => resolve(opening.result);
    opening.onerror = () => reject(opening.error);
  });
  const transaction = (await database).transaction(STORE, mode);
  const request = ask(transaction.objectStore(STORE));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

/**
 * Whether the lock of `key` could be had. It is then kept until `held` settles.
 * @param {string} key
 * @param {Promise<unknown>} [held]
 * @returns {Promise<boolean>}
 */
function lock(key, held) {
  return new Promise((resolve) => {
    const granted = () => (resolve(true), held);
    navigator.locks
      .request(`loftline ${key}`, { signal: AbortSignal.timeout(LOCK_PATIENCE) }, granted)
      .catch(() => resolve(false));
  });
}

/** Call it before the viewer starts. Storage that is turned off has no copies, and is reported at the first write. */
export async function findAbandonedCopies() {
  /** @type {Copy[]} */
  const copies = await transact("readonly", (store) => store.getAll()).catch(() => []);
  const areFree = await Promise.all(copies.map((copy) => lock(copy.key)));
  abandoned = copies.filter((_, index) => areFree[index]);
}

export function abandonedCopies() {
  return abandoned;
}

/** @param {string} key */
export function readCopy(key) {
  const copy = abandoned.find((copy) => copy.key === key);
  if (!copy) throw new Error("it is gone");
  return new Uint8Array(new FileReaderSync().readAsArrayBuffer(copy.scene));
}

/** @param {string} key */
export function claimCopy(key) {
  const claim = async () => {
    const forever = new Promise(() => {});
    if (await lock(key, forever)) return key;
    // Another tab has recovered the same copy, so this one goes on with a copy of its own.
    const own = crypto.randomUUID();
    await lock(own, forever);
    return own;
  };
  const claimed = claims.get(key) ?? claim();
  claims.set(key, claimed);
  return claimed;
}

/**
 * Changes are made in the order that they were asked for.
 * @template T
 * @param {string} key
 * @param {(store: IDBObjectStore, key: string) => IDBRequest<T>} ask
 */
function change(key, ask) {
  lastChange = lastChange
    .then(async () => {
      const stored = await claimCopy(key);
      await transact("readwrite", (store) => ask(store, stored));
    })
    .catch((error) =>
      queue({ type: "recoveryFailed", cause: error?.message || "the browser's storage is full or turned off" }),
    );
}

/** Waits until every change so far is committed, or has failed. None goes on while the module holds the thread. */
export function copiesStored() {
  return lastChange;
}

/**
 * @param {string} key
 * @param {Uint8Array<ArrayBuffer>} header
 * @param {Uint8Array<ArrayBuffer>} scene
 */
export function writeCopy(key, header, scene) {
  // The arrays are views of the module's memory, and last only as long as this call.
  const copy = { header: header.slice(), scene: new Blob([scene]), written: Date.now() };
  change(key, (store, stored) => store.put({ key: stored, ...copy }));
}

/** @param {string} key */
export function removeCopy(key) {
  change(key, (store, stored) => store.delete(stored));
}
