import { messageOf } from '../../errors/user-error.ts';
import { validate } from '../../errors/validate.ts';
import type { CommitMail, ReportedChange } from '../../sdk/change-source.ts';
import { oneLine } from '../../sdk/report.ts';
import { clip } from '../../text/clip.ts';
import { sizeInWords } from '../../text/sizes.ts';
import { underPrefix } from '../prefix.ts';
import { reportedChange } from '../reported-change.ts';
import { decodeMail } from './decode-mail.ts';
import { MAX_BYTES_READ, type Saved } from './folder.ts';

const MAX_SUBJECT = 60;
const MAX_REASON = 200;
/** Every format puts its diffs after all that is said of the commit. */
const DIFF = /^(?:Index: |@@ -\d|--- NEW FILE: |Property changes on: |\w+: .+\n(?:URL: .*\n)?[=-]{20})/m;
const CUT = `only its first ${sizeInWords(MAX_BYTES_READ)} are read`;

type MailedChange = ReportedChange & { files: string[] };

/** Gives a change, a list of them, or null for a message that is not its kind. */
export type MailParser = (mail: CommitMail) => unknown;

/** The changes that a message tells of. What it throws says which message it is, and what is wrong with it. */
export async function readMessage(
  { bytes, isCut }: Saved,
  parse: MailParser,
  prefix?: string,
): Promise<MailedChange[]> {
  const mail = await decodeMail(bytes);
  const isPartial = isCut && !DIFF.test(mail.text);
  try {
    const given = await parse(mail);
    if (given === null || given === undefined) throw new Error('the parser does not know it');
    const checked = [given]
      .flat()
      .map((each) => validate(reportedChange, each, { whole: 'change', part: "change's field" }));
    // It was sent by the clock of the repository's server, which is the one that CVS checks out by.
    const sentAt = Date.parse(mail.headers.date ?? '');
    const committedAt = sentAt >= 0 ? sentAt : undefined;
    const changes = checked.flatMap((change) => underPrefix({ committedAt, ...change }, prefix) ?? []);
    if (!isPartial) return changes;
    if (changes.length === 0) throw new Error('it lists no file that is wanted');
    const remark = `[Files may be missing: the commit mail is so long that ${CUT}.]`;
    return changes.map((change) => ({
      ...change,
      comments: [change.comments, remark].filter(Boolean).join('\n\n'),
    }));
  } catch (error) {
    const about = mail.subject && ` (subject: ${clip(oneLine(mail.subject), MAX_SUBJECT)})`;
    const reason = clip(oneLine(messageOf(error)), MAX_REASON);
    throw new Error((isPartial ? `${CUT}, and in those ${reason}` : reason) + about, { cause: error });
  }
}
