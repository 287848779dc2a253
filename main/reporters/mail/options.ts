import { z } from 'zod';
import {
  confidential,
  flag,
  list,
  mailAddress,
  oneOrMore,
  reference,
  size,
  template,
  text,
} from '../../model/options.ts';
import { parseAddress } from '../../text/address.ts';
import { isMailAddress, isMailDomain } from '../../text/mail-address.ts';

const MAX_ATTACHED_BYTES = 25 * 1024 ** 2;

export interface Relayhost {
  readonly host: string;
  readonly port: number | undefined;
}

export function parseRelayhost(written: string): Relayhost | undefined {
  const exact = parseAddress(written);
  if (exact) return exact.port > 0 ? exact : undefined;
  const host = parseAddress(`${written}:0`)?.host;
  return host === undefined ? undefined : { host, port: undefined };
}

/** The dot tells a domain from the name of a function. */
export function isLookupDomain(written: string): boolean {
  return isMailDomain(written) && (written.includes('.') || written === 'localhost');
}

const domain = text(z.string().refine(isLookupDomain, 'expected a domain, such as example.org'));
const addressOrDomain = text(
  z.string().refine((to) => isMailAddress(to) || isLookupDomain(to), 'expected a mail address or a domain'),
);

export const mailOptions = z
  .object({
    from: mailAddress().describe('The sender, such as Headrace <ci@example.org>.'),
    relayhost: text(
      z.string().refine(parseRelayhost, 'expected HOST or HOST:PORT, such as smtp.example.org:587'),
    )
      .default('localhost')
      .meta({ common: true, title: 'SMTP server', description: 'Such as smtp.example.org:587.' }),
    user: confidential().optional().meta({ common: true, description: 'If the server asks you to sign in.' }),
    password: confidential()
      .optional()
      .meta({ common: true, description: 'Store it as a secret, and write %(secret:name)s here.' }),
    tls: z.enum(['auto', 'starttls', 'implicit', 'none']).default('auto').meta({
      title: 'Encryption',
      description: 'Auto is implicit TLS on port 465, and otherwise STARTTLS if the server offers it.',
    }),
    caFile: text().optional().meta({
      title: 'Certificate file',
      description: "A PEM file with the authority to trust for this server, relative to the farm's home.",
    }),
    clientName: text(z.string().refine(isMailDomain, 'expected a host name, such as ci.example.org'))
      .optional()
      .describe(
        "What the master calls itself in EHLO. By default its host's name, or the sender's domain if that has no dot.",
      ),
    sendToInterestedUsers: flag()
      .default(true)
      .meta({ common: true, description: "The authors of a build's changes, and whoever asked for it." }),
    extraRecipients: list(mailAddress())
      .default([])
      .meta({ common: true, description: 'They get every mail about a build, and the test.' }),
    lookup: z
      .union(
        [
          z.record(z.string(), addressOrDomain).meta({ title: 'A list of names' }),
          domain.meta({ title: 'A domain' }),
          reference('function'),
        ],
        "expected a domain, a mapping of names to mail addresses, or the name of a plugin's function",
      )
      .optional()
      .meta({ title: 'Address lookup', description: "How a user's name becomes an address." }),
    allowedDomains: oneOrMore(domain)
      .optional()
      .describe('Interested users elsewhere, such as the authors of merged upstream commits, get no mail.'),
    subject: template()
      .optional()
      .describe('May hold %(builder)s, %(result)s, %(projectName)s, %(headline)s and any property.'),
    addLogs: z
      .union([flag(), oneOrMore(text())], 'expected true, false or the names of logs')
      .default(false)
      .meta({ title: 'Attach logs', description: 'All, or those named, such as stdio or compile.stdio.' }),
    maxAttachedSize: size()
      .refine((bytes) => bytes >= 1000 && bytes <= MAX_ATTACHED_BYTES, 'expected a size from 1kB to 25MiB')
      .default(5 * 1024 ** 2)
      .describe('For all the logs of a mail together. Of a longer log, the end is attached.'),
    customMesg: reference('function').optional().meta({
      title: 'Custom message',
      description: "A plugin's function that writes the mail about a build.",
    }),
  })
  .describe('Sends mail through an SMTP server.');

export type MailOptions = z.infer<typeof mailOptions>;
