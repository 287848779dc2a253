import { PassThrough } from 'node:stream';
import type { ClientChannel } from 'ssh2';
import { messageOf } from '../../errors/user-error.ts';
import type { Channel, ConnectContext } from '../../sdk/transport.ts';
import type { Route } from './config/route.ts';
import { Connection } from './connection.ts';
import { keepTail } from './stream-tail.ts';

// The login shell reads this line. Bare words mean the same to bash, tcsh and fish, and to cmd and PowerShell.
export const SHELLS = { shell: 'sh', cmd: 'cmd /d /q' };

/**
 * Starts `sh`, or on Windows `cmd`, at the end of a route. The signal stops the attempt; an open channel is the
 * caller's to close.
 */
export async function openShell(
  { jumps, target }: Route,
  signal: AbortSignal,
  onStage?: ConnectContext['onStage'],
  shell?: 'sh' | 'cmd',
): Promise<Channel & { to: keyof typeof SHELLS }> {
  signal.throwIfAborted();
  const connection = new Connection();
  const abort = (): void => void connection.end(new Error(messageOf(signal.reason)));
  signal.addEventListener('abort', abort);
  try {
    for (const host of jumps) await connection.extend(host);
    await connection.extend(target, onStage);
    const to = (shell ? shell === 'cmd' : connection.isWindows) ? 'cmd' : 'shell';
    return { to, ...channelOver(await connection.exec(SHELLS[to]), connection) };
  } catch (error) {
    await connection.end(new Error(messageOf(error)));
    signal.throwIfAborted();
    throw error;
  } finally {
    signal.removeEventListener('abort', abort);
  }
}

// ssh2's stream cannot be destroyed, and ends as if all were well when the connection is lost.
function channelOver(session: ClientChannel, connection: Connection): Channel {
  const input = new PassThrough();
  const output = new PassThrough();
  const closedByUs = new Error('The connection was closed.');
  const stderr = keepTail(session.stderr);
  let loss = '';

  // A reader learns of a failure from `output` itself; without one it must not bring the process down.
  for (const stream of [input, output]) stream.on('error', () => undefined);
  for (const stream of [session, session.stderr])
    stream.on('error', (error: Error) => void connection.end(error));
  input.pipe(session).pipe(output);

  connection.onEnd((reason) => {
    input.destroy();
    if (output.writableEnded) return;
    session.unpipe(output);
    if (reason === closedByUs) {
      output.end();
    } else {
      loss = reason.message;
      output.destroy(reason);
    }
  });

  return {
    input,
    output,
    diagnostics: () => [stderr(), loss].filter(Boolean).join('\n'),
    close: () => connection.end(closedByUs),
  };
}
