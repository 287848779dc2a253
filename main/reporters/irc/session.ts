import { systemClock } from '../../concurrency/clock.ts';
import type { Client, Message } from './library.ts';
import { fold, isSame } from './names.ts';
import { Throttle } from './throttle.ts';
import { type Server, Transport } from './transport.ts';

export interface SessionSettings extends Server {
  readonly nick: string;
  readonly serverPassword: string | undefined;
  readonly lineIntervalMs: number;
}

const WELCOME_SECONDS = 30;
const PING_SECONDS = 30;
const SILENCE_SECONDS = 90;
/** Suffixes for a nick that is taken. The bot's last connection holds it until the server notices its end. */
const NICK_ENDINGS = ['_', '2', '3', '4'];
/** Every server allows nicks of this length. */
const SAFE_NICK_LENGTH = 9;

const CHECK_PORT = 'Check "port" and "tls"';

const WELCOME = '001';
const ERROR_REPLY = /^[45]\d\d$/;
/** A nick that is not allowed, a wrong password, and a ban. */
const FATAL_REPLIES = ['432', '464', '465'];

/** One connection to a server, from its welcome to its end. */
export class Session {
  /** Rejects if the connection ends first. */
  readonly welcomed: Promise<void>;
  /** Resolves with the reason when the connection ends. */
  readonly ended: Promise<Error>;
  /** The server's name, from its welcome message. */
  serverName = '';
  private readonly over = new AbortController();
  private readonly listeners = new Set<(message: Message) => void>();
  private readonly throttle: Throttle;
  private readonly channels = new Set<string>();
  private isWelcomed = false;
  private reason: string | undefined;
  private pings = 0;

  constructor(
    private readonly client: Client,
    private readonly settings: SessionSettings,
  ) {
    const { nick, serverPassword, lineIntervalMs, ...server } = settings;
    const welcome = Promise.withResolvers<undefined>();
    const end = Promise.withResolvers<Error>();
    [this.welcomed, this.ended] = [welcome.promise, end.promise];
    this.throttle = new Throttle(systemClock, lineIntervalMs, (line) => client.raw(line));
    const stopWaiting = systemClock.after(WELCOME_SECONDS * 1000, () =>
      this.abandon(`it gave no welcome in ${WELCOME_SECONDS} s. ${CHECK_PORT}`),
    );
    const endings = [...NICK_ENDINGS];

    client.connection.on('message', (message) => {
      if (message.command === WELCOME) this.serverName = message.hostname;
      this.receive(message);
    });
    client.on('registered', () => {
      stopWaiting();
      this.isWelcomed = true;
      welcome.resolve(undefined);
    });
    client.on('nick in use', () => {
      if (this.isWelcomed) return;
      const ending = endings.shift();
      if (ending) client.raw(`NICK ${nick.slice(0, Math.max(nick.length, SAFE_NICK_LENGTH) - 1)}${ending}`);
      else this.abandon(`the nickname ${nick} is taken. Choose another`);
    });
    client.on('ping timeout', () => this.abandon(`it was silent for ${SILENCE_SECONDS} s`));
    client.on('socket close', (failure) => {
      const error = new Error(this.reason ?? inWords(failure, this.isWelcomed));
      stopWaiting();
      this.throttle.close();
      this.over.abort(error);
      welcome.reject(error);
      end.resolve(error);
    });
    client.connect({
      ...{ ...server, nick, transport: Transport, username: 'headrace', gecos: 'Headrace' },
      ...{ password: serverPassword, account: {}, version: null, auto_reconnect: false },
      ...{ ping_interval: PING_SECONDS, ping_timeout: SILENCE_SECONDS },
    });
  }

  get nick(): string {
    return this.client.user.nick;
  }

  /** How many lines wait their turn. */
  get backlog(): number {
    return this.throttle.backlog;
  }

  isIn(channel: string): boolean {
    return this.channels.has(fold(channel));
  }

  /** Calls the listener with each message, until the returned function is called. */
  listen(listener: (message: Message) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  send(line: string): void {
    if (!this.over.signal.aborted) this.throttle.add(line);
  }

  /** The first message from now on that `accepts` takes. Rejects if the connection ends first. */
  next(accepts: (message: Message) => boolean, limit?: AbortSignal): Promise<Message | undefined> {
    const { signal } = this.over;
    const { promise, resolve, reject } = Promise.withResolvers<Message | undefined>();
    const fail = (): void => reject(signal.reason);
    const stopListening = this.listen((message) => {
      if (accepts(message)) resolve(message);
    });
    if (signal.aborted) fail();
    signal.addEventListener('abort', fail);
    limit?.addEventListener('abort', () => resolve(undefined));
    return promise.finally(() => {
      stopListening();
      signal.removeEventListener('abort', fail);
    });
  }

  /**
   * Sends lines about a nick or a channel, and gives the server's error reply to them, if any. IRC
   * acknowledges nothing, but it answers in order, so any error comes before the answer to a later PING.
   */
  async exchange(subject: string, lines: readonly string[]): Promise<string | undefined> {
    const token = `headrace-${++this.pings}`;
    let errorReply: string | undefined;
    const answered = this.next(({ command, params }) => {
      if (ERROR_REPLY.test(command) && isSame(params[1] ?? '', subject)) errorReply ??= params.at(-1);
      return command === 'PONG' && params.at(-1) === token;
    });
    for (const line of [...lines, `PING ${token}`]) this.send(line);
    await answered;
    return errorReply;
  }

  async close(): Promise<void> {
    this.client.connection.end(this.isWelcomed ? 'QUIT :Headrace is leaving' : undefined);
    await this.ended;
  }

  private abandon(reason: string): void {
    this.reason ??= reason;
    this.client.connection.end();
  }

  private receive(message: Message): void {
    const { command, nick, params } = message;
    const [first = '', second = ''] = params;
    const isOwn = isSame(nick, this.nick);
    if (command === 'ERROR') this.reason ??= `it said "${first}"`;
    if (!this.isWelcomed && FATAL_REPLIES.includes(command)) this.abandon(`it said "${params.at(-1) ?? ''}"`);
    if (command === 'JOIN' && isOwn) this.channels.add(fold(first));
    if ((command === 'PART' && isOwn) || (command === 'KICK' && isSame(second, this.nick)))
      this.channels.delete(fold(first));
    if ((command === 'QUIT' || command === 'NICK') && !isOwn && isSame(nick, this.settings.nick))
      this.send(`NICK ${this.settings.nick}`);
    for (const listener of [...this.listeners]) listener(message);
  }
}

function inWords(failure: NodeJS.ErrnoException | undefined, isWelcomed: boolean): string {
  if (!failure || failure.code === 'ECONNRESET')
    return isWelcomed ? 'it hung up' : `it hung up. ${CHECK_PORT}`;
  const { message, code } = failure;
  if (/wrong version number|packet length too long/.test(message))
    return `it does not speak TLS on this port. ${CHECK_PORT}`;
  if (/certificate/i.test(message))
    return `${message.split(';')[0] ?? ''}. For a private authority, set "caFile"`;
  // With several addresses to try, Node gives only a code.
  return message || (code ?? 'the connection failed');
}
