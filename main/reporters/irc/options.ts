import { isIPv6 } from 'node:net';
import { z } from 'zod';
import {
  confidential,
  duration,
  flag,
  integer,
  list,
  oneOrMore,
  shorthand,
  text,
} from '../../model/options.ts';
import { EVENTS } from './events.ts';
import { asChannel, isChannel, isNick } from './names.ts';

const TLS_PORT = 6697;
const PLAIN_PORT = 6667;
const MAX_INTERVAL_SECONDS = 3;

const host = z
  .string()
  .refine(
    (name) => /^[\w.-]+$/.test(name) || isIPv6(name),
    'expected a name or an address. The port goes in "port"',
  );

const channel = z.object({
  name: text(
    z
      .string()
      .refine((name) => isChannel(asChannel(name)), 'expected a channel, such as builds or "#builds"'),
  ).describe('The channel\'s name, such as builds or "#builds".'),
  key: confidential()
    .optional()
    .meta({ common: true, description: "The channel's key, if it has one. Write it as %(secret:name)s." }),
});

const mask = z
  .string()
  .regex(/^[^\s!@]+![^\s!@]+@[^\s!@]+$/, 'expected nick!user@host, such as "*!*@staff.example.org"');

export const ircOptions = z
  .object({
    host: text(host).meta({ title: 'Server', description: 'The IRC server, such as irc.example.org.' }),
    port: integer(1, 65_535)
      .optional()
      .describe(`The server's port. The default is ${TLS_PORT} with TLS, and ${PLAIN_PORT} without.`),
    tls: z
      .union(
        [z.enum(['auto']).meta({ title: 'By port' }), flag().meta({ title: 'On or off' })],
        'expected auto, true or false',
      )
      .default('auto')
      .meta({
        title: 'TLS',
        description: `Whether to use TLS. "auto" uses it on port ${TLS_PORT}, which is the default port, or if a certificate file is set. The certificate is always checked. To send a password without TLS, other than over loopback, set this to false.`,
      }),
    caFile: text().optional().meta({
      title: 'Certificate file',
      description:
        "A PEM file with the certificate authority to trust for this server, relative to the farm's home.",
    }),
    nick: text(
      z
        .string()
        .refine(isNick, 'expected a nickname of up to 30 letters, digits, "_" and "-", with a letter first'),
    )
      .default('headrace')
      .meta({
        common: true,
        title: 'Nickname',
        description:
          "The bot's nickname. If it is taken, the bot uses a variation until it sees the holder leave.",
      }),
    channels: list(shorthand('name', channel)).default([]).meta({
      common: true,
      description:
        'The channels to join. Leave out the "#" or quote the name, since "#" starts a comment in YAML.',
    }),
    password: confidential().optional().meta({
      common: true,
      title: 'NickServ password',
      description:
        'The password of a registered nickname, written as %(secret:name)s. The bot waits up to 15 s for NickServ before it joins.',
    }),
    serverPassword: confidential()
      .optional()
      .describe('The connection password, if the server or a bouncer requires one.'),
    notifyEvents: list(z.enum(EVENTS)).default(['finished', 'culprit']).meta({
      title: 'Events to announce',
      description:
        'The default is "finished" and "culprit". People in a channel can change the events with the "notify" command.',
    }),
    allowForce: flag().default(false).meta({
      common: true,
      title: 'Let people force and stop builds',
      description: 'Enables the commands "force" and "stop".',
    }),
    operators: oneOrMore(text(mask))
      .optional()
      .describe(
        'The nick!user@host masks of the people who may force and stop builds, make the bot join or leave, and change what it announces. By default, anybody may.',
      ),
    lineInterval: duration()
      .refine((seconds) => seconds <= MAX_INTERVAL_SECONDS, `expected at most ${MAX_INTERVAL_SECONDS}s`)
      .default(2)
      .meta({
        title: 'Time between lines',
        description:
          'The pause before each line after the first five. Lower it only if the server allows faster messages.',
      }),
  })
  .describe('A bot that announces builds on IRC, and answers commands.');

export type IrcOptions = z.infer<typeof ircOptions>;

export function serverOf(options: IrcOptions): { host: string; port: number; tls: boolean } {
  const { host, caFile } = options;
  const isUsual = caFile !== undefined || (options.port ?? TLS_PORT) === TLS_PORT;
  const tls = options.tls === 'auto' ? isUsual : options.tls;
  return { host, tls, port: options.port ?? (tls ? TLS_PORT : PLAIN_PORT) };
}
