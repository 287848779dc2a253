import type { AnyAuthMethod, KeyboardInteractiveAuthMethod } from 'ssh2';
import { UserError } from '../../errors/user-error.ts';
import type { Host } from './config/host.ts';
import type { Identities } from './identities.ts';

/** A failed sign-in, with the credentials that might still work. */
export class SignInRefused extends UserError {
  constructor(
    message: string,
    readonly account: string,
    readonly options: {
      lockedFiles: readonly string[];
      takesPassword: boolean;
      takesKeys: boolean;
      isWorker: boolean;
    },
  ) {
    super('failed', message);
  }
}

/** Offers a host its password, or else one key after another, and remembers enough to say why none got in. */
export class Authentication {
  private readonly offered: string[] = [];
  private readonly problems: string[];
  private wanted: readonly string[] = ['publickey'];
  private hasOfferedPassword = false;

  constructor(
    private readonly host: Host,
    private readonly identities: Identities,
  ) {
    this.problems = [...identities.problems];
  }

  /** `wanted` lists the methods that the host accepts. It is null until something has been tried. */
  next(wanted: readonly string[] | null): AnyAuthMethod | undefined {
    const { user: username, password } = this.host;
    if (!wanted) return { type: 'none', username };
    this.wanted = wanted;
    // The password is offered only once, since hosts lock an account after a few wrong passwords.
    if (this.hasOfferedPassword) return undefined;
    if (password !== undefined && this.takesPassword) {
      this.hasOfferedPassword = true;
      return wanted.includes('password')
        ? { type: 'password', username, password }
        : { type: 'keyboard-interactive', username, prompt: answerOnce(password) };
    }
    const identity = this.identities.usable[this.offered.length];
    if (!identity || !wanted.includes('publickey')) return undefined;
    this.offered.push(identity.name);
    return identity.method;
  }

  agentDeclined(): void {
    this.problems.push('ssh-agent would not sign with a key. Unlock it, or approve its request.');
  }

  refused(): UserError {
    if (this.hasOfferedPassword)
      return this.failure('it did not accept the password. Check it, and the user name.', []);
    const { takesPassword } = this;
    if (!this.wanted.includes('publickey')) {
      const methods = this.wanted.filter(Boolean).join(' or ') || 'a method that it does not name';
      const remedy = takesPassword ? 'Give the password, or let' : 'Let';
      return this.failure(`it asks for ${methods}. ${remedy} this user sign in there with a key alone.`);
    }
    if (this.offered.length > 0) {
      return this.failure(
        `it accepted none of these keys: ${this.offered.join(', ')}. ` +
          (takesPassword
            ? 'Check the user name, then give its password.'
            : 'Check the user name, and add a key to its authorized_keys, for example with ssh-copy-id.'),
      );
    }
    const advice = takesPassword
      ? " Give its password, or set the worker's identityFile."
      : " Set the worker's identityFile, `ssh-add` a key, or make one with ssh-keygen.";
    return this.failure(`there is no key to offer.${this.problems.length > 0 ? '' : advice}`);
  }

  cutShort(): UserError {
    if (this.hasOfferedPassword) return this.refused();
    return this.failure(
      "it hung up after too many wrong keys. Name the right one as the worker's identityFile.",
    );
  }

  private get takesPassword(): boolean {
    const isWanted = this.wanted.includes('password') || this.wanted.includes('keyboard-interactive');
    return isWanted && this.host.isWorker === true;
  }

  private failure(reason: string, problems = this.problems): UserError {
    const { label, user } = this.host;
    const sentences = [`Cannot sign in to ${label} as ${user}: ${reason}`, ...new Set(problems)];
    const takesKeys = this.wanted.includes('publickey');
    return new SignInRefused(sentences.join(' '), `${user}@${label}`, {
      lockedFiles: takesKeys ? this.identities.lockedFiles : [],
      takesPassword: this.takesPassword,
      takesKeys,
      isWorker: this.host.isWorker === true,
    });
  }
}

/** The first hidden question is taken to ask for the password. Others, such as for a code, get nothing. */
function answerOnce(password: string): KeyboardInteractiveAuthMethod['prompt'] {
  const unused = [password];
  return (_name, _instructions, _language, prompts, finish) =>
    finish(prompts.map(({ echo }) => (echo ? '' : (unused.pop() ?? ''))));
}
