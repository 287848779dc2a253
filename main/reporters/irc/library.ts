import type { Server, Transport } from './transport.ts';

// irc-framework has no types. These are the parts of it that are used.

/** A line from the server. */
export interface Message {
  readonly command: string;
  readonly params: readonly string[];
  /** The sender, which is empty for a message from the server itself. */
  readonly nick: string;
  readonly ident: string;
  readonly hostname: string;
}

interface ClientOptions extends Server {
  transport: typeof Transport;
  nick: string;
  username: string;
  gecos: string;
  /** The server's password, not NickServ's. */
  password: string | undefined;
  /** Without this, the server's password would be offered to SASL too. */
  account: Record<string, never>;
  /** Null turns off the answer to CTCP VERSION, which anybody could ask for without limit. */
  version: null;
  auto_reconnect: false;
  /** The ping's interval and timeout are in seconds. */
  ping_interval: number;
  ping_timeout: number;
}

export interface Client {
  readonly user: { readonly nick: string };
  readonly connection: {
    on(event: 'message', listener: (message: Message) => void): void;
    /** Closes the socket, after writing a last line if there is one. */
    end(line?: string): void;
  };
  connect(options: ClientOptions): void;
  raw(line: string): void;
  on(event: 'registered' | 'nick in use' | 'ping timeout', listener: () => void): void;
  on(event: 'socket close', listener: (failure: Error | undefined) => void): void;
}

export async function createClient(): Promise<Client> {
  // @ts-expect-error -- It is untyped.
  const library = (await import('irc-framework')) as { default: { Client: new () => Client } };
  return new library.default.Client();
}
