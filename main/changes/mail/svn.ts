import { accountOf, after, before, commentsOf, lacks, type MailFormat } from './format.ts';

const REVISION = /^New Revision: (\d+)[ \t]*$/m;
const LOG = /^Log:[ \t]*$/m;
const HEADING = /^(?:Added|Removed|Deleted|Modified|Replaced):[ \t]*$/;
/** The remarks that svnmailer puts after a path, or on the line under it. */
const REMARK = / \((?:with props|props changed|contents, props changed)\)$/;
const COPIED = /^- copied/;
const DIFF =
  /^(?:(?:Added|Removed|Deleted|Modified|Copied|Propchange): .+\n(?:URL: .*\n)?[=-]{20}|Property changes on: )/m;

/** `commit-email.pl` lists the files before the log. Its successors, such as svnmailer, list them after it. */
export const svn: MailFormat = {
  markInWords: 'line "New Revision: …"',
  mark: REVISION,
  read(mail) {
    const head = before(mail.text, LOG);
    const tail = before(after(mail.text, LOG) ?? lacks('line "Log:"'), DIFF).split('\n');
    const listedFirst = filesIn(head.split('\n'));
    const start = listedFirst.length > 0 ? tail.length : startOfListing(tail);
    const files = [...listedFirst, ...filesIn(tail.slice(start))];
    if (files.length === 0) lacks('files');
    return [
      {
        who: /^Author: (.+)/m.exec(head)?.[1]?.trim() || accountOf(mail),
        revision: REVISION.exec(head)?.[1] ?? lacks('revision before its log'),
        files,
        comments: commentsOf(tail.slice(0, start).join('\n')),
      },
    ];
  },
};

/** The last paragraph that begins with a heading, since a log message may have such a list of its own. */
function startOfListing(lines: string[]): number {
  const start = lines.findLastIndex((line, index) => HEADING.test(line) && !lines[index - 1]?.trim());
  return start < 0 ? lines.findIndex((line) => HEADING.test(line)) : start;
}

function filesIn(lines: string[]): string[] {
  const start = lines.findIndex((line) => HEADING.test(line));
  if (start < 0) return [];
  const end = lines.findIndex((line, index) => index > start && !HEADING.test(line) && !/^\s+\S/.test(line));
  return lines
    .slice(start, end < 0 ? undefined : end)
    .filter((line) => !HEADING.test(line))
    .map((line) => line.trim().replace(REMARK, '').trimEnd())
    .filter((line) => !COPIED.test(line))
    .map((path) => path.replace(/(?<=.)\/$/, ''));
}
