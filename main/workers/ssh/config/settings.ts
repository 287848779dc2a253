import { createHash } from 'node:crypto';
import { homedir, hostname, userInfo } from 'node:os';
import { expandTilde } from '../../../files/user-path.ts';
import { type Destination, isPort } from '../destination.ts';
import { type Directive, type Keyword, errorAt } from './directives.ts';

/** The directives that apply to one destination so far. The first value of each keyword wins. */
export class Settings {
  /** Whether a `Match` block was passed over for a criterion that only `ssh` can judge. */
  hasUnknownMatch = false;
  private readonly directives: Directive[] = [];

  constructor(readonly destination: Destination) {}

  add(directive: Directive): void {
    this.directives.push(directive);
  }

  /** The earliest directive with any of these keywords. */
  first(...keywords: Keyword[]): Directive | undefined {
    return this.directives.find(({ keyword }) => keywords.includes(keyword));
  }

  all(keyword: Keyword): Directive[] {
    return this.directives.filter((directive) => directive.keyword === keyword);
  }

  /** A value in which case does not matter. */
  word(keyword: Keyword): string | undefined {
    return this.first(keyword)?.values[0].toLowerCase();
  }

  flag(keyword: Keyword): boolean {
    return ['yes', 'true'].includes(this.word(keyword) ?? 'no');
  }

  get hostName(): string {
    const { host } = this.destination;
    const directive = this.first('hostname');
    const name = directive ? fill(directive.values[0], { h: host }, directive) : host;
    // The zone of an IPv6 address names an interface, where case matters.
    return name.replace(/^[^%]*/, (address) => address.toLowerCase());
  }

  get user(): string {
    if (this.destination.user !== undefined) return this.destination.user;
    const directive = this.first('user');
    // Tokens are not filled in, as in OpenSSH before version 10, since gateways have accounts such as `me%target`.
    return directive ? withVariables(directive.values[0], directive) : userInfo().username;
  }

  get port(): number {
    const directive = this.first('port');
    if (directive && !isPort(directive.values[0])) {
      throw errorAt(directive, `"${directive.values[0]}" is not a port. Write a number from 1 to 65535.`);
    }
    return this.destination.port ?? Number(directive?.values[0] ?? 22);
  }

  /** Fills in `%h` and the other tokens of ssh_config(5). */
  expand(text: string, directive: Directive): string {
    const { hostName, user, port } = this;
    const { host } = this.destination;
    const local = userInfo();
    const jump = this.first('proxycommand', 'proxyjump');
    const chain = jump?.keyword === 'proxyjump' && this.word('proxyjump') !== 'none' ? jump.values[0] : '';
    const tokens = {
      C: createHash('sha1').update(`${hostname()}${hostName}${port}${user}`).digest('hex'),
      d: homedir(),
      h: hostName,
      i: String(local.uid),
      // The name of the last jump host, with no user or port.
      j: chain.replace(/^.*[,@/]|:\d+$|[[\]]/g, ''),
      k: this.word('hostkeyalias') ?? host,
      L: hostname().replace(/\..*/, ''),
      l: hostname(),
      n: host,
      p: String(port),
      r: user,
      u: local.username,
    };
    return fill(text, tokens, directive);
  }

  /** Fills in tokens, `~` and `${VARIABLE}`. */
  expandPath(text: string, directive: Directive): string {
    return withVariables(expandTilde(this.expand(text, directive)), directive);
  }
}

function withVariables(text: string, directive: Directive): string {
  return text.replace(/\$\{(\w+)\}/g, (_, name: string) => {
    const value = process.env[name];
    if (value !== undefined) return value;
    throw errorAt(directive, `${name} is not set. Set it where Headrace starts, or write the value out.`);
  });
}

function fill(text: string, tokens: Record<string, string>, directive: Directive): string {
  return text.replace(/%(.?)/g, (token, letter: string) => {
    const value = letter === '%' ? '%' : tokens[letter];
    if (value !== undefined) return value;
    throw errorAt(directive, `${token} is not a token that works here. Write %% for a percent sign.`);
  });
}
