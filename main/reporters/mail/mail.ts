import { readFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { domainToASCII } from 'node:url';
import { secretsIn } from '../../model/template.ts';
import { isFailedCommit, type Report } from '../../sdk/report.ts';
import { defineReporter, type Delivery, Rejection, type Reporter } from '../../sdk/reporter.ts';
import type { Mailbox } from '../../text/mail-address.ts';
import { contentOf } from './content.ts';
import { type MailOptions, mailOptions } from './options.ts';
import { interestedIn, mailboxesOf, recipientsOf } from './recipients.ts';
import { defaultClientName, relayOf } from './relay.ts';
import type { Bounce } from './smtp.ts';

/** About half an hour, which outlasts greylisting. One full mailbox must not hold up everyone's mail for days. */
const MAX_ATTEMPTS_FOR_A_RECIPIENT = 14;

export const mail = defineReporter({
  options: mailOptions,
  hearsCommits: true,

  summary({ sendToInterestedUsers, extraRecipients, relayhost }) {
    const recipients = [sendToInterestedUsers ? 'interested users' : [], extraRecipients].flat();
    return `Mail ${recipients.length > 0 ? `to ${recipients.join(', ')} ` : ''}through ${relayhost}`;
  },

  check({ user, password, subject = '' }) {
    if (user === undefined && password !== undefined)
      return { option: 'password', message: 'a password needs a "user". Add it' };
    if (user !== undefined && password === undefined)
      return { option: 'user', message: 'a user needs a "password". Add it, as %(secret:name)s' };
    if (subject.includes('%(secret:') && secretsIn(subject).length > 0)
      return {
        option: 'subject',
        message: 'a secret cannot be used here, where every recipient would see it',
      };
    return undefined;
  },

  wants(report, reporter) {
    const { name, options } = reporter;
    if (report.kind === 'missing') {
      const first = [...reporter.farm().reporters.values()].find(({ type }) => type === 'mail');
      return report.worker.notify.length > 0 && first?.name === name;
    }
    return (
      (report.kind === 'finished' || report.kind === 'culprit' || isFailedCommit(report)) &&
      (options.extraRecipients.length > 0 || interestedIn(report, options).length > 0)
    );
  },

  open: (reporter) => ({ send: (report, delivery) => send(report, delivery, reporter) }),
});

async function send(report: Report, delivery: Delivery, reporter: Reporter<MailOptions>): Promise<string> {
  const { from, user, password = '', caFile } = reporter.options;
  const recipients = await addresseesOf(report, reporter);
  const to = recipients.map(asciiAddress).filter((address) => !delivery.settled.includes(address));
  if (to.length === 0) return 'There was nobody to mail.';

  const [sender = { name: '', address: from }] = mailboxesOf([from]);
  const { sendMail } = await import('./smtp.ts');
  const bounces = await sendMail({
    relay: relayOf(reporter.options),
    clientName: reporter.options.clientName ?? defaultClientName(hostname(), asciiAddress(sender)),
    ca: caFile === undefined ? undefined : await readFile(resolve(reporter.home, caFile)),
    credentials:
      user === undefined
        ? undefined
        : { user: await reporter.reveal(user), pass: await reporter.reveal(password) },
    envelope: { from: asciiAddress(sender), to },
    message: {
      ...(await contentOf(report, reporter)),
      from: sender,
      to: recipients,
      date: new Date(report.at),
      // The same in every attempt, so that a mail program can drop a repeat.
      messageId: `<${report.id}.${Buffer.from(reporter.name).toString('base64url')}@headrace.invalid>`,
      headers: { 'Auto-Submitted': 'auto-generated', 'X-Auto-Response-Suppress': 'All' },
    },
    signal: delivery.signal,
  });
  if (bounces.length === 0) return `Sent to ${to.join(', ')}.`;

  const deferred = bounces.filter(({ isPermanent }) => !isPermanent).map(({ address }) => address);
  delivery.settle(to.filter((address) => !deferred.includes(address)));
  const problem = bounces.map(inWords).join(' ');
  const isAllBounced = bounces.length === recipients.length;
  // If the server defers every recipient, the trouble is with the server and not a mailbox, so the mail is retried
  // for longer.
  const mayRetry = delivery.attempt < MAX_ATTEMPTS_FOR_A_RECIPIENT || (isAllBounced && recipients.length > 1);
  if (deferred.length > 0 && mayRetry) throw new Error(problem);
  if (isAllBounced) throw new Rejection(problem);
  reporter.warn(problem);
  return `Sent, but not to all. ${problem}`;
}

async function addresseesOf(report: Report, reporter: Reporter<MailOptions>): Promise<Mailbox[]> {
  if ('build' in report || 'commit' in report) return recipientsOf(report, reporter);
  if (report.kind === 'missing') return mailboxesOf(report.worker.notify);
  const { extraRecipients, from } = reporter.options;
  return mailboxesOf(extraRecipients.length > 0 ? extraRecipients : [from]);
}

function asciiAddress({ address }: Mailbox): string {
  return address.replace(/(?<=@).*/, (domain) => domainToASCII(domain) || domain);
}

function inWords({ address, reply }: Bounce): string {
  return `The server did not take ${address}: ${reply.replace(/\.$/, '')}.`;
}
