import type { ReportedChange } from '../../sdk/change-source.ts';
import { after, before, lacks, linesOf, type MailFormat } from './format.ts';

const LOG = /^LOGCOMMENT[ \t]*$/m;
const END_OF_LOG = /^:ENDLOGCOMMENT/m;
const TAGGING = /^Tag\|.*\|\d+\|/;
/** Kind, time, user, CVS root, folder, file, revision, keyword mode, tag, lines added, lines removed. */
const ENTRY = /^[CMAR]\|(\d+)\|([^|]+)\|[^|]*\|([^|]*)\|([^|]+)(?:\|[^|]*\|[^|]*\|([^|]*))?/;

/** What Bonsai's loginfo script sends to its daemon. */
export const bonsai: MailFormat = {
  markInWords: 'line "LOGCOMMENT"',
  mark: new RegExp(`${LOG.source}|${TAGGING.source}`, 'm'),
  read({ text }) {
    if (TAGGING.test(text)) return [];
    const log = after(text, LOG) ?? '';
    if (!END_OF_LOG.test(log)) lacks('line ":ENDLOGCOMMENT"');
    const comments = before(log, END_OF_LOG).trim();
    const byBranch = new Map<string | null, ReportedChange & { files: string[] }>();
    for (const { file, ...entry } of linesOf(before(text, LOG)).map(readEntry)) {
      const files = byBranch.get(entry.branch)?.files ?? [];
      files.push(file);
      byBranch.set(entry.branch, { ...entry, files, comments });
    }
    return [...byBranch.values()];
  },
};

function readEntry(line: string): { who: string; committedAt: number; branch: string | null; file: string } {
  const [, seconds, who = '', folder, name = '', tag = ''] = ENTRY.exec(line) ?? [];
  if (seconds === undefined) throw new Error(`the line "${line.slice(0, 60)}" describes no file`);
  // The tag of a file that is still there is copied from CVS/Entries, which puts a "T" before it.
  const branch = line.startsWith('R') ? tag : tag.replace(/^T/, '');
  return {
    who: who.replace('%', '@'),
    committedAt: Number(seconds) * 1000,
    branch: branch || null,
    file: folder ? `${folder}/${name}` : name,
  };
}
