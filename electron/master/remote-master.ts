import { Client, Unreachable } from '../../main/client/client.ts';
import { UserError } from '../../main/errors/user-error.ts';
import type { Vault } from '../../main/secrets/vault.ts';
import type { Preferences } from '../preferences.ts';

const ANSWER_TIMEOUT_MS = 15_000;

/** A master on another machine, which the app shows in place of its own. The last one is remembered. */
export class RemoteMaster {
  private opened: Client | undefined;

  constructor(
    private readonly preferences: Preferences,
    /** Holds a token under its master's URL, so that it goes to no other. */
    private readonly tokens: Vault,
  ) {}

  get client(): Client | undefined {
    return this.opened;
  }

  /** Switches to a remote master. Nothing changes unless that master answers and accepts the token. */
  async open(address: string, givenToken?: string): Promise<void> {
    const url = rootOf(address);
    const token = givenToken ?? (await this.tokens.get(url));
    if (token === undefined || !/^[!-~]+$/.test(token))
      throw new UserError('invalid', `Give a token for ${url}: one of your own, or that in its master.json.`);
    const client = new Client({ url, token });
    await client.get('/farm', { signal: AbortSignal.timeout(ANSWER_TIMEOUT_MS) }).catch((error: unknown) => {
      if (!(error instanceof Unreachable)) throw error;
      throw new Unreachable(
        `No master answers at ${url}. Check the address, and web.listen in its farm.yaml.`,
      );
    });
    if (givenToken !== undefined) await this.tokens.set(url, token);
    for (const other of await this.tokens.names()) if (other !== url) await this.tokens.remove(other);
    this.opened = client;
    this.preferences.change({ remote: { url, isOpen: true } });
  }

  /** Opens the remote master that was open when the app last quit, if any. */
  async reopen(): Promise<void> {
    const { remote } = this.preferences.current;
    if (remote?.isOpen) await this.open(remote.url);
  }

  close(): void {
    const { remote } = this.preferences.current;
    this.opened = undefined;
    this.preferences.change({ remote: remote && { ...remote, isOpen: false } });
  }
}

function rootOf(address: string): string {
  const url = URL.parse(address.includes('://') ? address : `http://${address}`);
  if (url?.protocol === 'http:' || url?.protocol === 'https:')
    return url.origin + url.pathname.replace(/\/+$/, '');
  throw new UserError(
    'invalid',
    `"${address}" is not the address of a master. Give one like https://ci.example.org.`,
  );
}
