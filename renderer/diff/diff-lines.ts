export interface DiffLine {
  kind: 'note' | 'added' | 'removed' | 'kept';
  /** The line's number: in the old file for a removed line, and otherwise in the new file. */
  number: number | null;
  text: string;
}

export function diffLines(hunks: string): DiffLine[] {
  let before = 0;
  let after = 0;
  return hunks
    .split('\n')
    .filter(Boolean)
    .map((line): DiffLine => {
      const text = line.replace(/\r$/, '');
      if (line.startsWith('+')) return { kind: 'added', number: after++, text };
      if (line.startsWith('-')) return { kind: 'removed', number: before++, text };
      if (line.startsWith(' ')) {
        before += 1;
        return { kind: 'kept', number: after++, text };
      }
      const start = /^@@ -(\d+)\S* \+(\d+)/.exec(line);
      if (start) [before, after] = [Number(start[1]), Number(start[2])];
      return { kind: 'note', number: null, text };
    });
}
