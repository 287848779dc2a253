import type { IncomingMessage } from 'node:http';
import { homedir } from 'node:os';
import { createWebSocketStream, WebSocket } from 'ws';
import { AwakeTimer } from '../../../agent/protocol/awake-timer.ts';
import { UserError } from '../../errors/user-error.ts';
import { systemTrust } from '../../network/authorities.ts';
import { reasonOf } from '../../network/reason.ts';
import { processChannel } from '../process-channel.ts';
import type { Timing } from '../timing.ts';
import { DIAL_PATH, DISMISSED, hangUp, MAX_MESSAGE_BYTES, SHELL_HEADER } from './protocol.ts';

const MAX_ANSWER_CHARACTERS = 4096;
const SHELL = process.platform === 'win32' ? ['cmd', '/d', '/q'] : ['sh'];

export interface DialOptions {
  /** The master's URL, with no slash at its end. */
  readonly url: string;
  readonly token: string;
  readonly timing: Timing;
  readonly onConnected: () => void;
}

/** Calls the master once, and gives it a shell. Says why the call ended, or throws if calling again cannot help. */
export async function dial({ url, token, timing, onConnected }: DialOptions): Promise<string> {
  const socket = new WebSocket(url.replace(/^http/, 'ws') + DIAL_PATH, {
    headers: { authorization: `Bearer ${token}`, [SHELL_HEADER]: SHELL[0] },
    perMessageDeflate: false,
    maxPayload: MAX_MESSAGE_BYTES,
    ...(url.startsWith('https:') && { secureContext: systemTrust() }),
  });
  const { promise: ended, resolve, reject } = Promise.withResolvers<string>();
  const silence = new AwakeTimer(timing.silenceMs, () => resolve('The master stopped answering.'));
  let endShell = (): Promise<void> => Promise.resolve();

  socket.on('error', (error) => resolve(`Cannot reach the master: ${reasonOf(error)}.`));
  socket.on(
    'unexpected-response',
    (_request, response) => void explainAnswer(response).then(resolve, reject),
  );
  socket.on('close', (code, reason) =>
    code === DISMISSED
      ? reject(new UserError('failed', reason.toString()))
      : resolve('The connection was closed.'),
  );
  // Any byte on the socket resets the timer, since one large message may outlast it on a slow line.
  socket.on('upgrade', ({ socket: wire }) =>
    socket.once('open', () => wire.on('data', () => silence.reset())),
  );
  socket.on('open', () => {
    onConnected();
    // The master says nothing while it downloads, and a proxy closes a connection that is idle.
    const pings = setInterval(() => socket.ping(), timing.pingEveryMs);
    const shell = processChannel(SHELL, { cwd: homedir() });
    const stream = createWebSocketStream(socket);
    for (const each of [stream, shell.input, shell.output]) each.on('error', () => undefined);
    stream.pipe(shell.input);
    shell.output.pipe(stream);
    endShell = () => {
      clearInterval(pings);
      return shell.close();
    };
  });

  try {
    return await ended;
  } finally {
    silence.cancel();
    await Promise.all([hangUp(socket), endShell()]);
  }
}

async function explainAnswer(response: IncomingMessage): Promise<string> {
  const { statusCode = 0, headers } = response;
  const detail =
    headers['content-type'] === 'application/problem+json' ? await detailOf(response) : undefined;
  if (detail === undefined) {
    const advice = 'Check the URL, and that a proxy on the way passes WebSockets on.';
    return `The answer was HTTP ${statusCode}. ${statusCode >= 500 ? 'The master may be down.' : advice}`;
  }
  if (statusCode === 401) throw new UserError('failed', detail);
  return detail;
}

async function detailOf(response: IncomingMessage): Promise<string | undefined> {
  let body = '';
  try {
    for await (const text of response.setEncoding('utf8')) {
      body += text as string;
      if (body.length > MAX_ANSWER_CHARACTERS) return undefined;
    }
    const { detail } = JSON.parse(body) as { detail?: unknown };
    return typeof detail === 'string' ? detail : undefined;
  } catch {
    return undefined;
  }
}
