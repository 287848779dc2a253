import { messageOf } from '../../errors/user-error.ts';
import { policyOfView } from '../../model/policy.ts';
import type { Report } from '../../sdk/report.ts';
import { Rejection, type Reporter } from '../../sdk/reporter.ts';
import { type Mailbox, parseMailbox } from '../../text/mail-address.ts';
import { isLookupDomain, type MailOptions } from './options.ts';

type MailReporter = Pick<Reporter<MailOptions>, 'options' | 'call' | 'warn'>;

/** A merge can bring in a thousand authors, who have broken nothing. */
const MAX_INTERESTED = 100;

/** A report about a build or a commit, which has authors or requesters. */
type Subject = Extract<Report, { build: unknown } | { commit: unknown }>;

export function interestedIn(report: Subject, { sendToInterestedUsers }: MailOptions): string[] {
  if (!sendToInterestedUsers) return [];
  const owners = 'build' in report ? report.build.owners : [];
  return [...new Set([...owners, ...authorsOf(report)])].slice(0, MAX_INTERESTED);
}

function authorsOf(report: Subject): readonly string[] {
  if ('commit' in report) return report.commit.blame ?? [];
  return policyOfView(report.build).mailsAuthors ? report.build.blame : [];
}

export async function recipientsOf(report: Subject, reporter: MailReporter): Promise<Mailbox[]> {
  const { allowedDomains, extraRecipients } = reporter.options;
  const found: Mailbox[] = [];
  const unknown: string[] = [];
  for (const who of interestedIn(report, reporter.options)) {
    const address = await addressOf(who, reporter);
    const mailbox = parseMailbox(address ?? '');
    if (mailbox) found.push(mailbox);
    else if (address !== null) unknown.push(who);
  }
  const isAllowed = ({ address }: Mailbox): boolean =>
    allowedDomains?.some((domain) => address.toLowerCase().endsWith(`@${domain.toLowerCase()}`)) ?? true;
  const recipients = distinct([...found.filter(isAllowed), ...mailboxesOf(extraRecipients)]);

  const warning = `There is no mail address for ${unknown.map((who) => `"${who}"`).join(', ')}. Set "lookup".`;
  if (unknown.length > 0 && recipients.length === 0) throw new Rejection(warning);
  if (unknown.some((who) => authorsOf(report).includes(who))) reporter.warn(warning);
  return recipients;
}

export function mailboxesOf(addresses: readonly string[]): Mailbox[] {
  return distinct(addresses.flatMap((address) => parseMailbox(address) ?? []));
}

function distinct(mailboxes: readonly Mailbox[]): Mailbox[] {
  const byAddress = Map.groupBy(mailboxes, ({ address }) => address.toLowerCase());
  return [...byAddress.values()].flatMap((same) => same.slice(0, 1));
}

/** Looks up a person's address, which is not yet validated. Null means that they are to get no mail. */
async function addressOf(who: string, reporter: MailReporter): Promise<string | null> {
  const { lookup = {} } = reporter.options;
  if (typeof lookup !== 'string') return lookUpIn(lookup, who);
  if (isLookupDomain(lookup)) return lookUpIn({ '*': lookup }, who);
  try {
    const answer = await reporter.call(lookup, who);
    if (answer === null) return null;
    return typeof answer === 'string' ? answer : who;
  } catch (error) {
    reporter.warn(`${lookup} threw for "${who}": ${messageOf(error)}`);
    return who;
  }
}

function lookUpIn(table: Readonly<Record<string, string>>, who: string): string {
  const own = parseMailbox(who);
  const key = [who, own?.address, own?.name].find(
    (name) => name && name !== '*' && Object.hasOwn(table, name),
  );
  const entry = table[key ?? '*'];
  if (entry === undefined || (own && key === undefined)) return who;
  return isLookupDomain(entry) ? `${own?.address.split('@')[0] ?? who}@${entry}` : entry;
}
