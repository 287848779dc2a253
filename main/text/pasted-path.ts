/** A path without the quotes that "Copy as path" on Windows, or a terminal, puts around it. */
export function unquotePath(pasted: string): string {
  return /^(["'])(.+)\1$/s.exec(pasted)?.[2] ?? pasted;
}
