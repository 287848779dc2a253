const MAX_LENGTH = 1024;

/** Whether a path with `/` separators is relative and stays inside its starting folder, on every platform. */
export function isPlainPath(path: string): boolean {
  if (path.length > MAX_LENGTH || /^[a-z]:|[\\\p{Cc}\p{Cs}]/iu.test(path)) return false;
  return path.split('/').every((name) => !/^\.{0,2} *$/.test(name));
}
