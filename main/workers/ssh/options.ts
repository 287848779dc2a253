import { z } from 'zod';
import { messageOf } from '../../errors/user-error.ts';
import { resolvePath } from '../../files/user-path.ts';
import { integer, text } from '../../model/options.ts';
import type { ShellTarget } from '../../model/views/builds/shell.ts';
import { type Destination, formatDestination, isUserName, parseDestination } from './destination.ts';

const destination = z.string().superRefine((value, context) => {
  try {
    parseDestination(value);
  } catch (error) {
    context.addIssue(messageOf(error));
  }
});
const userName = z
  .string()
  .refine(isUserName, 'expected a user name, with no spaces, shell syntax or leading "-"');
const path = z.string().min(1, 'expected the path of a file');
const fingerprint = z
  .string()
  .regex(
    /^SHA256:[A-Za-z0-9+/]{43}$/,
    'expected a fingerprint as `ssh-keygen -l` prints it: SHA256: and 43 characters',
  );

export const sshOptions = z.object({
  host: text(destination).describe(
    'A name or address, user@host, host:port, or an alias from ~/.ssh/config.',
  ),
  user: text(userName)
    .optional()
    .describe('The account to sign in to. By default, the one that ssh would use.'),
  port: integer(1, 65_535)
    .optional()
    .describe('The port of the SSH server. By default, the one that ssh would use.'),
  identityFile: text(path)
    .optional()
    .describe('A private key to try first. A relative path starts at the folder of farm.yaml.'),
  hostKey: text(fingerprint)
    .optional()
    .describe("The SHA256: fingerprint of the host's key. When it is set, known_hosts is not consulted."),
  sshConfig: text(path).optional().describe('A file to read in place of ~/.ssh/config, like ssh -F.'),
  shell: z
    .enum(['sh', 'cmd'])
    .optional()
    .describe("The host's shell. The default is cmd if the server is OpenSSH for Windows, and otherwise sh."),
});

export type SshOptions = z.infer<typeof sshOptions>;

export function destinationOf(options: SshOptions): Destination {
  const { host, user, port } = parseDestination(options.host);
  return { host, user: options.user ?? user, port: options.port ?? port };
}

export function shellTargetOf(options: SshOptions, home: string): Extract<ShellTarget, { type: 'ssh' }> {
  return {
    type: 'ssh',
    destination: formatDestination(destinationOf(options)),
    hostKey: options.hostKey,
    identityFile: options.identityFile && resolvePath(home, options.identityFile),
    configFile: options.sshConfig && resolvePath(home, options.sshConfig),
  };
}
