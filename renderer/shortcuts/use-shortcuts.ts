import { useEffect, useEffectEvent } from 'react';
import { beginsSequence, shortcutOf, type Shortcut } from './shortcuts.ts';

export const isMac = navigator.userAgent.includes('Macintosh');

const SEQUENCE_MS = 1500;

type Listener = (shortcut: Shortcut, event: KeyboardEvent) => void;

const listeners = new Set<Listener>();
let begun: { key: string; at: number } | null = null;

function keyOf({ key, ctrlKey, metaKey, altKey, target }: KeyboardEvent): string | null {
  if (!(target instanceof HTMLElement) || target.closest('dialog')) return null;
  // Many layouts type brackets with Alt, or with AltGr, which Windows reports as Ctrl and Alt.
  if (!altKey && (ctrlKey || metaKey)) return (isMac ? metaKey : ctrlKey) ? `Mod+${key}` : null;
  // The YAML editor is in a shadow root, whose host stands in as the target.
  const focused = target.shadowRoot?.activeElement ?? target;
  const isTyping = focused.matches(
    '[contenteditable=true], textarea, select, input:not([type=radio], [type=checkbox])',
  );
  return isTyping || key.length > 1 || (altKey && /[a-z]/i.test(key)) ? null : key;
}

function onKeyDown(event: KeyboardEvent): void {
  const key = event.defaultPrevented ? null : keyOf(event);
  if (key === null) return;
  const previous = begun && event.timeStamp - begun.at < SEQUENCE_MS ? begun.key : null;
  begun = previous === null && beginsSequence(key) ? { key, at: event.timeStamp } : null;
  const shortcut = shortcutOf(key, previous);
  if (shortcut) for (const listener of [...listeners]) listener(shortcut, event);
}

window.addEventListener('keydown', onKeyDown);

/** Handles these shortcuts for as long as the component is mounted. */
export function useShortcuts(handlers: Partial<Record<Shortcut, () => void>>): void {
  const handle = useEffectEvent<Listener>((shortcut, event) => {
    const handler = handlers[shortcut];
    if (!handler) return;
    event.preventDefault();
    handler();
  });
  useEffect(() => {
    const listener: Listener = (shortcut, event) => handle(shortcut, event);
    listeners.add(listener);
    return () => void listeners.delete(listener);
  }, []);
}
