import { useAtNavigation } from '../ui/navigate.ts';

/** State is kept for this many history entries, which is about as many as a browser remembers. */
const MOST_ENTRIES = 50;

/** What a screen has kept, under names of its choice, at one entry of the browser's history. */
interface HistoryEntry {
  readonly id: string;
  readonly kept: Map<string, unknown>;
}

/** The least recently visited comes first. */
const entries = new Map<string, HistoryEntry>();
let current = enter();

function storedId(): string | undefined {
  return (window.history.state as { entry?: string } | null)?.entry;
}

function enter(): HistoryEntry {
  const id = storedId() ?? Math.random().toString(36).slice(2);
  const entry = entries.get(id) ?? { id, kept: new Map() };
  entries.delete(id);
  entries.set(id, entry);
  for (const old of [...entries.keys()].slice(0, -MOST_ENTRIES)) entries.delete(old);
  return entry;
}

/** The router clears an entry's state whenever it replaces its address. */
function storeId(): void {
  if (storedId() !== current.id) window.history.replaceState({ entry: current.id }, '');
}

// The router makes events of `pushState` and `replaceState`. These listeners come before its own.
for (const type of ['pushState', 'popstate']) {
  window.addEventListener(type, () => {
    current = enter();
    storeId();
  });
}
window.addEventListener('replaceState', storeId);
storeId();

/** A link leads to a new entry, Back and Forward to an earlier one, and a changed filter stays in the same. */
export function useHistoryEntry(): HistoryEntry {
  return entries.get(useAtNavigation(() => current.id)) ?? current;
}
