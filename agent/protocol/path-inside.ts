import { isAbsolute, relative, sep } from 'node:path';

/** Gives `path` relative to `folder`, or undefined if it lies outside. The folder itself gives an empty text. */
export function pathInside(folder: string, path: string): string | undefined {
  const inner = relative(folder, path);
  return inner.split(sep)[0] === '..' || isAbsolute(inner) ? undefined : inner;
}

/** Whether `path` is `folder` itself, or lies inside it. */
export function isWithin(folder: string, path: string): boolean {
  return pathInside(folder, path) !== undefined;
}
