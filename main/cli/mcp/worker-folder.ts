/** A folder of an absolute path. It may have spaces, though not at its end, where they would join two paths. */
const SEGMENT = String.raw`[\\/]+[^\\/"'():=]*[^\s\\/"'():=]`;
const START = String.raw`(?<![\w.\\/-])(?:file://)?(?:/?[A-Za-z]:)?`;

/** Turns the absolute paths of a worker's checkout into paths in the repository. `folder` starts at the worker's base. */
export function withoutWorkerFolder(folder: string | null): (text: string) => string {
  if (folder === null) return (text) => text;
  const segments = folder.split('/').map((name) => name.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
  const checkout = ['', ...segments, ''].join(String.raw`[\\/]+`);
  const prefix = new RegExp(`${START}(?:${SEGMENT}){0,32}?${checkout}`, 'g');
  return (text) => text.replace(prefix, '');
}
