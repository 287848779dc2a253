/** What `git check-ref-format` forbids. */
const MALFORMED = /[^!-~\u0080-\uffff]|[~^:?*[\\]|\.\.|@\{|\/[./]|\.lock(?:\/|$)|[./]$/;

/** A server may list any name, though git would store no malformed one. */
export function isWellFormed(ref: string): boolean {
  return !MALFORMED.test(ref);
}

/** Whether a disk that ignores case would take the file of one ref for the file or the folder of another. */
export function collideIgnoringCase(refs: readonly string[]): boolean {
  const folded = new Set(refs.map((ref) => ref.normalize().toLowerCase()));
  const isInsideAnother = (ref: string): boolean =>
    [...ref.matchAll(/\//g)].some(({ index }) => folded.has(ref.slice(0, index)));
  return folded.size < refs.length || [...folded].some(isInsideAnother);
}
