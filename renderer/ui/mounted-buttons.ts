import type { LucideIcon } from 'lucide-react';
import { useEffect, useRef, type RefObject } from 'react';

export interface MountedButton {
  /** Stays the same for as long as the button is mounted and unchanged. */
  id: number;
  element: HTMLElement;
  name: string;
  icon: LucideIcon | undefined;
  busy: boolean;
  pressed: boolean | undefined;
}

const buttons = new Set<MountedButton>();
const listeners = new Set<() => void>();
let lastId = 0;
let snapshot: MountedButton[] | undefined;

function announce(): void {
  snapshot = undefined;
  for (const listener of listeners) listener();
}

export function mountedButtons(): MountedButton[] {
  return (snapshot ??= [...buttons]);
}

export function subscribeToButtons(listener: () => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/**
 * Offers a button to the command palette while it is mounted. The palette clicks the element itself, so the role
 * check, the confirmation and the guard against a second request are the button's own.
 */
export function useMountedButton<Element extends HTMLElement>({
  name,
  icon,
  busy = false,
  pressed,
}: Partial<Omit<MountedButton, 'id' | 'element'>>): RefObject<Element | null> {
  const ref = useRef<Element>(null);
  useEffect(() => {
    if (!ref.current || !name) return;
    const button = { id: ++lastId, element: ref.current, name, icon, busy, pressed };
    buttons.add(button);
    announce();
    return () => {
      buttons.delete(button);
      announce();
    };
  }, [name, icon, busy, pressed]);
  return ref;
}
