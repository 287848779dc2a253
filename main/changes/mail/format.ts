import type { CommitMail, ReportedChange } from '../../sdk/change-source.ts';

/** The messages that one program sends about commits. */
export interface MailFormat {
  /** A line near the top, by which its messages are known. */
  readonly mark: RegExp;
  readonly markInWords: string;
  /** Gives nothing for a message about something other than a commit, and throws for one that is damaged. */
  read(mail: CommitMail): ReportedChange[];
}

/** The text after the first line that matches, or undefined if none does. */
export function after(text: string, heading: RegExp): string | undefined {
  const match = heading.exec(text);
  return match ? text.slice(match.index + match[0].length + 1) : undefined;
}

export function before(text: string, end: RegExp): string {
  return text.slice(0, end.exec(text)?.index);
}

export function linesOf(text: string): string[] {
  return text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
}

/** A commit's message, without the footer of a mailing list. */
export function commentsOf(text: string): string {
  return before(text, /^_{20,}$/m).trim();
}

/** The sender's account, which is the committer's where the mail is sent from a hook. */
export function accountOf({ from }: CommitMail): string {
  return from.address.replace(/@.*/, '') || from.name || lacks('sender');
}

export function lacks(part: string): never {
  throw new Error(`it has no ${part}`);
}
