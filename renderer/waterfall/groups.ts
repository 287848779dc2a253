import type { NoteView } from '../../main/model/views/builds/activity.ts';
import type { ChangeView } from '../../main/model/views/starting/change.ts';

/** Items that arrive within this time of each other share a box, as one push or one cause. */
const TOGETHER_MS = 2000;

/** The items of one box, newest first. Never empty. */
type Group<Item> = [Item, ...Item[]];

export type Push = Group<ChangeView>;
export type NoteGroup = Group<NoteView>;

function group<Item extends { id: number }>(
  items: Item[],
  timeOf: (item: Item) => string,
  kindOf: (item: Item) => string | null,
): Group<Item>[] {
  const groups: Group<Item>[] = [];
  for (const item of items.toSorted((a, b) => timeOf(b).localeCompare(timeOf(a)) || b.id - a.id)) {
    const last = groups.at(-1);
    const isNear = last && Date.parse(timeOf(last[0])) - Date.parse(timeOf(item)) <= TOGETHER_MS;
    if (isNear && kindOf(last[0]) === kindOf(item)) last.push(item);
    else groups.push([item]);
  }
  return groups;
}

export function groupPushes(changes: ChangeView[]): Push[] {
  return group(
    changes,
    ({ receivedAt }) => receivedAt,
    ({ repository, branch }) => JSON.stringify([repository, branch]),
  );
}

export function groupNotes(notes: NoteView[]): NoteGroup[] {
  return group(
    notes,
    ({ time }) => time,
    ({ kind }) => kind,
  );
}
