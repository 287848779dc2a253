/**
 * Whether the whole text fits a pattern in which `*` stands for any text and `?` for any character. Unlike a
 * regular expression, it only ever goes back to the latest star, so many stars cannot make it slow.
 */
export function fitsWildcards(pattern: string, text: string): boolean {
  let star: { next: number; textAt: number } | undefined;
  let next = 0;
  for (let at = 0; at < text.length;) {
    if (pattern[next] === '*') {
      star = { next: ++next, textAt: at };
    } else if (pattern[next] === '?' || pattern[next] === text[at]) {
      next += 1;
      at += 1;
    } else if (star) {
      next = star.next;
      at = ++star.textAt;
    } else {
      return false;
    }
  }
  return !/[^*]/.test(pattern.slice(next));
}
