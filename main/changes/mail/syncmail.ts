import type { CommitMail } from '../../sdk/change-source.ts';
import { accountOf, after, before, commentsOf, lacks, linesOf, type MailFormat } from './format.ts';

const PLACE = /^Update of (.{1,1024})$/m;
const FILES = /^(?:Modified|Added|Removed) Files:[ \t]*$/m;
const LOG = /^Log Message:[ \t]*$/m;
const END_OF_LOG = /^(?:Index: |--- NEW FILE: |--- .+ DELETED ---)/m;

/** syncmail passes on what CVS gives to a loginfo script, once for each folder of a commit. */
export const syncmail: MailFormat = {
  markInWords: 'line "Update of …"',
  mark: PLACE,
  read(mail) {
    const log = after(mail.text, LOG) ?? lacks('line "Log Message:"');
    const listing = after(before(mail.text, LOG), FILES);
    // A new folder, or an import to the vendor branch.
    if (listing === undefined) return [];

    const folder = folderOf(mail);
    const spaced = spacedNames(mail.subject, folder);
    const byBranch = new Map<string | null, string[]>();
    let branch: string | null = null;
    for (const line of linesOf(listing)) {
      if (FILES.test(line) || line === 'No tag') branch = null;
      else if (line.startsWith('Tag: ')) branch = line.slice('Tag: '.length);
      else {
        const files = byBranch.get(branch) ?? [];
        for (const name of namesIn(line, spaced)) files.push(`${folder}/${name}`);
        byBranch.set(branch, files);
      }
    }
    if (byBranch.size === 0) lacks('files');
    const common = { who: accountOf(mail), comments: commentsOf(before(log, END_OF_LOG)) };
    return [...byBranch].map(([name, files]) => ({ ...common, branch: name, files }));
  },
};

/** The body gives the folder from the server's root, and the subject says how much of that is the repository. */
function folderOf({ text, subject }: CommitMail): string {
  const parts = (PLACE.exec(text)?.[1] ?? '').trim().split('/');
  const tails = parts.map((_, index) => parts.slice(index).join('/'));
  const found = tails.find((tail) => tail !== '' && ` ${subject} `.includes(` ${tail} `));
  return found ?? lacks('subject that names the folder');
}

/** Spaces separate file names, except within a name that the subject lists whole, as in "read me,1.1,1.2". */
function namesIn(line: string, spaced: readonly string[]): string[] {
  return spaced
    .reduce((rest, name) => rest.replace(` ${name} `, () => ` ${name.replaceAll(' ', '\0')} `), ` ${line} `)
    .trim()
    .split(/\s+/)
    .map((name) => name.replaceAll('\0', ' '));
}

function spacedNames(subject: string, folder: string): string[] {
  return subject
    .slice(` ${subject} `.indexOf(` ${folder} `) + folder.length)
    .split(/, ?(?:[\d.]+|NONE), ?(?:[\d.]+|NONE)/)
    .slice(0, -1)
    .map((name) => name.trim())
    .filter((name) => name.includes(' '));
}
