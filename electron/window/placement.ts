import type { Rectangle } from 'electron';

const FIRST_SIZE = { width: 1280, height: 820 };

/** Puts a window back, wholly on the screen that has most of it. With no position, it is centred. */
export function placementOf(last: Rectangle | undefined, screens: readonly Rectangle[]): Partial<Rectangle> {
  if (!last) return FIRST_SIZE;
  const [screen] = screens.toSorted((a, b) => overlap(last, b) - overlap(last, a));
  if (!screen || overlap(last, screen) === 0) return FIRST_SIZE;
  const width = Math.min(last.width, screen.width);
  const height = Math.min(last.height, screen.height);
  return {
    x: Math.min(Math.max(last.x, screen.x), screen.x + screen.width - width),
    y: Math.min(Math.max(last.y, screen.y), screen.y + screen.height - height),
    width,
    height,
  };
}

function overlap(a: Rectangle, b: Rectangle): number {
  const width = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  const height = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
  return Math.max(0, width) * Math.max(0, height);
}
