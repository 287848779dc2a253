/** Quotes a text so that a POSIX shell takes it as one word, exactly as it is. */
export function shellQuote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
