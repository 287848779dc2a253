import { CornerDownLeft } from 'lucide-react';
import { useMemo, useSyncExternalStore } from 'react';
import { mountedButtons, subscribeToButtons, type MountedButton } from '../ui/mounted-buttons.ts';
import type { Entry } from './entry.ts';

function inPageOrder({ element: first }: MountedButton, { element: second }: MountedButton): number {
  return first.compareDocumentPosition(second) & Node.DOCUMENT_POSITION_FOLLOWING ? -1 : 1;
}

/** The first line of the row or the section that holds a button, which tells apart buttons of one name. */
function contextOf({ element }: MountedButton): string | undefined {
  const text = element.parentElement?.closest<HTMLElement>('tr, li, section, [role=status] > *')?.innerText;
  return text?.trim().split(/[\n\t]/, 1)[0];
}

function entryOf(button: MountedButton, isAmbiguous: boolean): Entry {
  const { id, element, name, icon: Icon = CornerDownLeft, busy, pressed } = button;
  const state = pressed ? 'On' : 'Off';
  return {
    group: element.closest('main') ? 'On this screen' : 'Commands',
    id: `button ${id}`,
    name,
    acts: true,
    hint: isAmbiguous ? contextOf(button) : pressed === undefined ? undefined : state,
    icon: <Icon size={14} />,
    busy,
    run: () => element.click(),
  };
}

/** An entry for each button that the window shows. */
export function useScreenEntries(): Entry[] {
  const buttons = useSyncExternalStore(subscribeToButtons, mountedButtons);
  return useMemo(() => {
    const shown = buttons.filter(({ element }) => element.getClientRects().length > 0).sort(inPageOrder);
    const counts = new Map<string, number>();
    for (const { name } of shown) counts.set(name, (counts.get(name) ?? 0) + 1);
    return shown.map((button) => entryOf(button, counts.get(button.name) !== 1));
  }, [buttons]);
}
