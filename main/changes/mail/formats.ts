import type { CommitMail, ReportedChange } from '../../sdk/change-source.ts';
import { bonsai } from './bonsai.ts';
import { lacks, type MailFormat } from './format.ts';
import { freshcvs } from './freshcvs.ts';
import { svn } from './svn.ts';
import { syncmail } from './syncmail.ts';

export const formatNames = ['freshcvs', 'syncmail', 'bonsai', 'svn'] as const;
type FormatName = (typeof formatNames)[number];

const formats: Record<FormatName, MailFormat> = { freshcvs, syncmail, bonsai, svn };

/** Reads a message in the given format, or else in the one that it shows. Throws if it cannot. */
export function readCommitMail(mail: CommitMail, name?: FormatName): ReportedChange[] {
  // The first mark counts, since the log or the diff after it may hold anything.
  const places = formatNames.map((each) => ({ name: each, at: mail.text.search(formats[each].mark) }));
  const [shown] = places.filter(({ at }) => at >= 0).sort((a, b) => a.at - b.at);
  if (!shown) return name ? lacks(formats[name].markInWords) : unknown();
  if (name && name !== shown.name) throw new Error(`its format is ${shown.name}, not ${name}`);
  return formats[shown.name].read(mail);
}

function unknown(): never {
  throw new Error(`it is in none of the formats ${formatNames.join(', ')}`);
}
