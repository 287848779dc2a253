/** The elements that accept repeated input: buttons that step through something, search boxes and multi-line text. */
const MAY_REPEAT = '[data-repeats], [type=search], textarea, [contenteditable=true]';

/** The YAML editor is in a shadow root, whose host stands in as the event's target. */
function isWithin(event: Event, selector: string): boolean {
  return event.composedPath().some((target) => target instanceof Element && target.matches(selector));
}

function drop(event: Event): void {
  event.preventDefault();
  event.stopImmediatePropagation();
}

/**
 * Makes a double click, a held Enter and a held Save act once. This is done for the whole page, because the repeat
 * often reaches something else: the next row's button, a dialog that has opened, or another screen.
 */
export function ignoreRepeats(): void {
  window.addEventListener(
    'click',
    (event) => {
      if (event.detail > 1 && isWithin(event, 'button, a, [role=option]') && !isWithin(event, MAY_REPEAT))
        drop(event);
    },
    { capture: true },
  );
  window.addEventListener(
    'keydown',
    (event) => {
      const { repeat, key, ctrlKey, metaKey } = event;
      const isSave = key === 's' && (ctrlKey || metaKey);
      if (repeat && (isSave || (key === 'Enter' && !isWithin(event, MAY_REPEAT)))) drop(event);
    },
    { capture: true },
  );
}
