import { UserError } from '../../../errors/user-error.ts';
import { splitWords } from './words.ts';

/** These decide where `ssh` connects or which host key it accepts, and the built-in client does not follow them. */
export const KEYWORDS_FOR_SSH = [
  'addressfamily',
  'bindaddress',
  'bindinterface',
  'canonicalizehostname',
  'knownhostscommand',
  'proxyusefdpass',
  'verifyhostkeydns',
] as const;

const KEYWORDS = [
  ...KEYWORDS_FOR_SSH,
  'connecttimeout',
  'globalknownhostsfile',
  'hashknownhosts',
  'host',
  'hostkeyalias',
  'hostname',
  'identitiesonly',
  'identityagent',
  'identityfile',
  'include',
  'match',
  'port',
  'proxycommand',
  'proxyjump',
  'stricthostkeychecking',
  'user',
  'userknownhostsfile',
] as const;

export type Keyword = (typeof KEYWORDS)[number];

export interface Directive {
  readonly keyword: Keyword;
  readonly values: readonly [string, ...string[]];
  /** `file:line` */
  readonly where: string;
}

/** A line that is wrong, or that only a newer `ssh` understands. */
export class ConfigError extends UserError {}

export function errorAt({ where }: Pick<Directive, 'where'>, problem: string): UserError {
  return new ConfigError('invalid', `${where}: ${problem}`);
}

/** The lines of an ssh_config file that matter here. The others are for `ssh` to judge. */
export function parseDirectives(text: string, file: string): Directive[] {
  return text.split('\n').flatMap((line, index) => {
    const [, name = '', rest = ''] = /^(\w+)\s*=?\s*(.*)$/.exec(line.trim()) ?? [];
    const keyword = KEYWORDS.find((known) => known === name.toLowerCase());
    if (!keyword) return [];
    const where = `${file}:${index + 1}`;
    const [first, ...others] = splitValues(keyword, rest);
    if (!first) throw errorAt({ where }, `${name} lacks a value or a closing quote. Add it.`);
    return [{ keyword, values: [first, ...others], where }];
  });
}

function splitValues(keyword: Keyword, text: string): string[] {
  // A command belongs to the shell, quotes and all.
  if (keyword === 'proxycommand' || keyword === 'knownhostscommand') return [text];
  const words = splitWords(text) ?? [];
  // A criterion may be joined to its value, as in `host=a`.
  return keyword === 'match'
    ? words
        .flatMap((word) => word.split(/(?<=^(?:!?(?:exec|(?:original)?host|(?:local)?user))?)=/i))
        .filter(Boolean)
    : words;
}
