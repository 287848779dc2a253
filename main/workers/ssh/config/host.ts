import { join } from 'node:path';
import { formatDestination } from '../destination.ts';
import { platform } from '../platform.ts';
import { userFolder } from '../user-files.ts';
import { type Keyword, errorAt, KEYWORDS_FOR_SSH } from './directives.ts';
import type { Settings } from './settings.ts';

export const DEFAULT_TIMEOUT_SECONDS = 30;
const MAX_TIMEOUT_SECONDS = 86_400;
const SECONDS_PER_UNIT: Record<string, number> = { m: 60, h: 3600, d: 86_400, w: 604_800 };

export interface HostKeyPolicy {
  /** As known_hosts spells it: `host`, `[host]:port` or the `HostKeyAlias`. */
  readonly name: string;
  /** New keys go into the first. */
  readonly userFiles: readonly string[];
  readonly globalFiles: readonly string[];
  readonly hashNames: boolean;
  readonly acceptNew: boolean;
  /** A fingerprint that decides in place of the files. */
  readonly trustedFingerprint?: string;
}

export interface IdentityPolicy {
  /** Empty where the default key files apply. */
  readonly files: readonly string[];
  readonly filesOnly: boolean;
  readonly agentSocket?: string;
}

/** All that it takes to sign in to one machine, whether the worker or a jump host. */
export interface Host {
  readonly hostName: string;
  readonly port: number;
  readonly user: string;
  /** The host's name in messages. */
  readonly label: string;
  readonly timeoutSeconds: number;
  readonly proxyCommand?: string;
  readonly hostKeys: HostKeyPolicy;
  readonly identities: IdentityPolicy;
  /** Whether its configuration has parts that only the system's `ssh` follows. */
  readonly hasSettingsForSsh: boolean;
  /** Only the worker itself is ever given a password, never a jump host. */
  readonly isWorker?: boolean;
  readonly password?: string;
}

export function hostFrom(settings: Settings): Host {
  const { hostName, port, user } = settings;
  const alias = settings.destination.host;
  const address = formatDestination({ host: hostName, port: port === 22 ? undefined : port });
  return {
    hostName,
    port,
    user,
    label: alias.toLowerCase() === hostName ? address : `${alias} (${address})`,
    timeoutSeconds: timeoutSeconds(settings),
    proxyCommand: proxyOf(settings, 'proxycommand'),
    hostKeys: {
      name: settings.word('hostkeyalias') ?? (port === 22 ? hostName : `[${hostName}]:${port}`),
      userFiles: knownHostsFiles(settings, 'userknownhostsfile', join(userFolder(), 'known_hosts')),
      globalFiles: knownHostsFiles(
        settings,
        'globalknownhostsfile',
        join(platform.systemFolder(), 'ssh_known_hosts'),
      ),
      hashNames: settings.flag('hashknownhosts'),
      acceptNew: ['accept-new', 'no', 'off', 'false'].includes(
        settings.word('stricthostkeychecking') ?? 'ask',
      ),
    },
    identities: {
      files: identityFiles(settings),
      filesOnly: settings.flag('identitiesonly'),
      agentSocket: agentSocket(settings),
    },
    hasSettingsForSsh:
      settings.hasUnknownMatch ||
      KEYWORDS_FOR_SSH.some((keyword) => !['no', 'none', 'any'].includes(settings.word(keyword) ?? 'no')),
  };
}

/** The two kinds of proxy compete: whichever comes first switches the other off. */
export function proxyOf(settings: Settings, kind: 'proxycommand' | 'proxyjump'): string | undefined {
  const directive = settings.first('proxycommand', 'proxyjump');
  if (directive?.keyword !== kind || settings.word(kind) === 'none') return undefined;
  return settings.expand(directive.values[0], directive);
}

function timeoutSeconds(settings: Settings): number {
  const directive = settings.first('connecttimeout');
  const time = settings.word('connecttimeout');
  if (!directive || !time || time === 'none') return DEFAULT_TIMEOUT_SECONDS;
  if (!/^(\d+[smhdw])*\d*$/.test(time)) {
    throw errorAt(directive, `"${time}" is not a time. Write a number of seconds.`);
  }
  const seconds = [...time.matchAll(/(\d+)(\D?)/g)].reduce(
    (sum, [, count, unit = '']) => sum + Number(count) * (SECONDS_PER_UNIT[unit] ?? 1),
    0,
  );
  return Math.min(seconds || DEFAULT_TIMEOUT_SECONDS, MAX_TIMEOUT_SECONDS);
}

function knownHostsFiles(settings: Settings, keyword: Keyword, usual: string): string[] {
  const directive = settings.first(keyword);
  if (!directive) return [usual, `${usual}2`];
  return directive.values
    .filter((file) => file !== 'none' && file !== '/dev/null')
    .map((file) => settings.expandPath(file, directive));
}

function identityFiles(settings: Settings): string[] {
  const files = settings
    .all('identityfile')
    .filter(({ values }) => values[0] !== 'none')
    .map((directive) => settings.expandPath(directive.values[0], directive));
  return [...new Set(files)];
}

function agentSocket(settings: Settings): string | undefined {
  const directive = settings.first('identityagent');
  if (!directive || directive.values[0] === 'SSH_AUTH_SOCK') return platform.agentSocket();
  const [value] = directive.values;
  if (value === 'none') return undefined;
  return /^\$\w+$/.test(value) ? process.env[value.slice(1)] : settings.expandPath(value, directive);
}
