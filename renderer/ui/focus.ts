import { useEffect } from 'react';

/** Before the user's first key or click, a change of screen is only a redirect, which should not draw a focus ring. */
let hasUserActed = false;
for (const type of ['keydown', 'pointerdown'])
  window.addEventListener(type, () => (hasUserActed = true), { capture: true, once: true });

/** Focuses the title of the screen, from which its own buttons are the next Tab stops. */
export function focusScreen(): void {
  (document.querySelector<HTMLElement>('main h1') ?? document.querySelector('main'))?.focus();
}

/** Focuses an element that may not be a control, and tells whether that worked. */
export function focusInPlace(element: HTMLElement): boolean {
  if (element.offsetHeight === 0 || element.offsetWidth === 0) return false;
  if (!element.hasAttribute('tabindex')) {
    element.tabIndex = -1;
    element.addEventListener('blur', () => element.removeAttribute('tabindex'), { once: true });
  }
  element.focus({ preventScroll: true });
  return document.activeElement === element;
}

/**
 * Where the focus may go after a removal, best first: the next row of a list, the one before, and then whatever held
 * what was removed. Never another button, or a second Enter on "Stop" would press the "Rebuild" that replaced it.
 */
function placesNear({ nextSibling, previousSibling, target }: MutationRecord): HTMLElement[] {
  const places = [nextSibling, previousSibling].filter(
    (node): node is HTMLElement => node instanceof HTMLElement && node.matches('tr, li'),
  );
  let parent = target instanceof HTMLElement ? target : null;
  for (; parent && !parent.matches('main, body, main > *'); parent = parent.parentElement)
    places.push(parent);
  return places;
}

/** The browser drops the focus to the start of the page when its element is removed. This keeps it nearby. */
function watchRemovals(): () => void {
  let focused: Element | null = null;
  const remember = (): void => void (focused = document.activeElement);
  const observer = new MutationObserver((records) => {
    const { activeElement, body } = document;
    // The focus waits on `main` while a screen's code is loading.
    if (activeElement?.matches('main')) focusScreen();
    if (activeElement !== body || !focused || focused.isConnected) return;
    const removal = records.find(({ removedNodes }) =>
      [...removedNodes].some((node) => node.contains(focused)),
    );
    focused = null;
    if (!removal || !placesNear(removal).some(focusInPlace)) focusScreen();
  });
  observer.observe(document.body, { childList: true, subtree: true });
  const listening = new AbortController();
  // A click on plain text takes the focus away with no `focusin`.
  for (const type of ['focusin', 'pointerup'])
    document.addEventListener(type, remember, { signal: listening.signal });
  return () => {
    observer.disconnect();
    listening.abort();
  };
}

/** Moves the focus to each new screen, unless that has focused a field of its own, and never lets it be lost. */
export function useKeptFocus(location: string): void {
  useEffect(watchRemovals, []);
  useEffect(() => {
    if (hasUserActed && !document.activeElement?.closest('main, dialog')) focusScreen();
  }, [location]);
}
