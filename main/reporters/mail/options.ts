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
      .meta({
        common: true,
        title: 'SMTP server',
        description: "The server's host and port, such as smtp.example.org:587.",
      }),
    user: confidential()
      .optional()
      .meta({ common: true, description: 'The user name, if the server requires you to sign in.' }),
    password: confidential()
      .optional()
      .meta({ common: true, description: 'Store it as a secret, and write %(secret:name)s here.' }),
    tls: z.enum(['auto', 'starttls', 'implicit', 'none']).default('auto').meta({
      title: 'Encryption',
      description:
        'How the connection is encrypted. "auto" uses implicit TLS on port 465, and otherwise STARTTLS if the server offers it.',
    }),
    caFile: text().optional().meta({
      title: 'Certificate file',
      description:
        "A PEM file with the certificate authority to trust for this server, relative to the farm's home.",
    }),
    clientName: text(z.string().refine(isMailDomain, 'expected a host name, such as ci.example.org'))
      .optional()
      .describe(
        "What the master calls itself in EHLO. By default its host's name, or the sender's domain if that has no dot.",
      ),
    sendToInterestedUsers: flag().default(true).meta({
      common: true,
      description: "Sends mail to the authors of a build's changes, and to whoever requested the build.",
    }),
    extraRecipients: list(mailAddress())
      .default([])
      .meta({ common: true, description: 'Addresses that get every mail about a build, and the test mail.' }),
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
      .describe(
        'Authors and requesters get mail only if their address is in one of these domains. This keeps mail from going to the authors of merged upstream commits.',
      ),
    subject: template()
      .optional()
      .describe(
        'The subject line. It may use %(builder)s, %(result)s, %(projectName)s, %(headline)s and any property.',
      ),
    addLogs: z
      .union([flag(), oneOrMore(text())], 'expected true, false or the names of logs')
      .default(false)
      .meta({
        title: 'Attach logs',
        description:
          'True attaches every log. A list attaches the logs that it names, such as stdio or compile.stdio.',
      }),
    maxAttachedSize: size()
      .refine((bytes) => bytes >= 1000 && bytes <= MAX_ATTACHED_BYTES, 'expected a size from 1kB to 25MiB')
      .default(5 * 1024 ** 2)
      .describe(
        'The limit for all the logs of one mail together. If a log is too long, its end is attached.',
      ),
    customMesg: reference('function').optional().meta({
      title: 'Custom message',
      description: "A plugin's function that writes the mail about a build.",
    }),
  })
  .describe('Sends mail through an SMTP server.');

export type MailOptions = z.infer<typeof mailOptions>;
