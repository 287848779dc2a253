import { readFile } from 'node:fs/promises';
import type { RequestListener, ServerOptions } from 'node:http';
import { createServer, type Server } from 'node:https';
import { resolve } from 'node:path';
import { createSecureContext } from 'node:tls';
import type { Logger } from 'pino';
import type { Clock } from '../../concurrency/clock.ts';
import { FileWatch } from '../../config/file-watch.ts';
import { messageOf, UserError } from '../../errors/user-error.ts';

export interface TlsDeps {
  readonly cert: string;
  readonly key: string;
  /** The folder that `cert` and `key` are relative to. */
  readonly folder: string;
  readonly clock: Clock;
  readonly log: Logger;
}

/** Creates an HTTPS server that reloads its certificate as soon as the files change. */
export async function createTlsServer(
  options: ServerOptions,
  handle: RequestListener,
  deps: TlsDeps,
): Promise<Server> {
  const { folder, clock, log } = deps;
  const files = [deps.cert, deps.key].map((file) => resolve(folder, file));
  const watch = new FileWatch(clock);

  async function read(): Promise<{ cert?: Buffer; key?: Buffer }> {
    for (const file of files) watch.note(file);
    try {
      const [cert, key] = await Promise.all(files.map((file) => readFile(file)));
      if (!cert?.length || !key?.length) throw new Error('one is empty');
      createSecureContext({ cert, key });
      return { cert, key };
    } catch (error) {
      const remedy = 'web.tls in farm.yaml must name a certificate and its key, as PEM with no passphrase.';
      throw new UserError('invalid', `Cannot use ${files.join(' and ')} (${messageOf(error)}). ${remedy}`);
    }
  }

  const server = createServer({ ...options, ...(await read()) }, handle).once('close', () => watch.clear());
  watch.start(() => {
    read()
      .then((pair) => server.setSecureContext(pair))
      .catch((error: unknown) => log.warn(`The old certificate stays in use. ${messageOf(error)}`));
  });
  return server;
}
