export interface FileDiff {
  path: string;
  /** The file's hunks or, if it has no lines to show, git's note about it. */
  hunks: string;
}

export function splitDiff(diff: string): FileDiff[] {
  return diff
    .split(/^diff --git /m)
    .slice(1)
    .map((section) => {
      const [names = '', ...rest] = section.split('\n');
      const start = rest.findIndex((line) => line.startsWith('@@ '));
      const header = start < 0 ? rest : rest.slice(0, start);
      const renamed = header.find((line) => line.startsWith('rename to '))?.slice('rename to '.length);
      // Unless it was renamed, the line holds one name twice, with any spaces in it.
      const path = renamed ?? names.slice((names.length + 1) / 2).replace(/^("?)b\//, '$1');
      const lines = start < 0 ? header.filter((line) => !line.startsWith('index ')) : rest.slice(start);
      return { path, hunks: lines.join('\n') };
    });
}
