import { withoutPasswords } from '../../text/passwords.ts';
import type { Origin } from './recording.ts';

/** A shorter password, found elsewhere, is more likely to be an ordinary word. */
const SHORTEST_SOUGHT = 6;
const PLACEHOLDER = /((?<!%)%\(.*?\)s)/s;
const PASSWORD_FLAG = /^--?[\w-]*(passw(or)?d|token|secret|api-?key)$/i;
const BEFORE_PASSWORD =
  /(?:passw(?:or)?d|token|secret|api[_-]?key)=|(?:^|\s)--(?:passw(?:or)?d|token) |Bearer /;
/** A word that begins with "$" or "%" names a variable. */
const PASSWORD_SETTING = new RegExp(
  `(?<=(?:${BEFORE_PASSWORD.source})["']?)(?![$%-])[^\\s"'\`&;|()<>]+`,
  'gi',
);

/** The passwords of a master.cfg, each under the name of the secret that takes its place. */
export class Secrets {
  /** Each password, by its secret's name. */
  readonly values = new Map<string, string>();
  private readonly names = new Map<string, string>();
  /** Passwords that nothing here needs, unless a command holds them too. */
  private readonly spare = new Set<string>();

  constructor(private readonly declare: (wanted: string, at: Origin) => string) {}

  /** Stores a password as a secret, and gives the placeholder that stands for it. */
  keep(wanted: string, value: string, at: Origin): string {
    const name = this.names.get(value) ?? this.declare(wanted.replace(/\s+/g, '-'), at);
    this.names.set(value, name);
    this.values.set(name, value);
    return `%(secret:${name})s`;
  }

  watchFor(value: string): void {
    this.spare.add(value);
  }

  /** Replaces the passwords in templates: the known ones, those in URLs, and those after `--password` and its like. */
  conceal(value: unknown, at: Origin): unknown {
    if (typeof value === 'string') return this.concealText(value, at);
    if (Array.isArray(value)) {
      return value.map((item: unknown, index) => {
        const isPassword =
          PASSWORD_FLAG.test(String(value[index - 1])) && /^(?!-)(?!.*%\().+$/s.test(String(item));
        return isPassword ? this.keep('password', String(item), at) : this.conceal(item, at);
      });
    }
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, this.conceal(item, at)]));
  }

  private concealText(template: string, at: Origin): string {
    const keep = (password: string): string =>
      /^([^:]*:)?\$/.test(password) ? password : this.keep('password', password, at);
    const known = [...this.names.keys(), ...this.spare].filter(
      (password) => password.length >= SHORTEST_SOUGHT && template.includes(password),
    );
    const passes = [
      (text: string) => withoutPasswords(text, keep),
      ...known
        .toSorted((a, b) => b.length - a.length)
        .map(
          (password) => (text: string) =>
            text.replace(asWord(password), () => this.keep('password', password, at)),
        ),
      (text: string) => text.replace(PASSWORD_SETTING, keep),
    ];
    return passes.reduce(
      (text, pass) =>
        text
          .split(PLACEHOLDER)
          .map((part, index) => (index % 2 === 0 ? pass(part) : part))
          .join(''),
      template,
    );
  }
}

/** Matches the text as a whole word, or after a one-letter option, as in `mysql -pPASSWORD`. */
function asWord(text: string): RegExp {
  return new RegExp(
    `(?<=^|[^a-z0-9]|(?:^|\\s)-[a-z])${text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}(?![a-z0-9])`,
    'g',
  );
}
