import { type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createParser } from 'eventsource-parser';
import { InvalidConfig } from '../config/invalid-config.ts';
import type {
  Answer,
  AnyUrlInput,
  Argument,
  Body,
  JsonRoute,
  Path,
  Query,
  Route,
  UrlInput,
} from '../contract/types.ts';
import { UserError } from '../errors/user-error.ts';
import { BRIEF_CHANGES } from '../model/source/change.ts';
import type { FarmEvent } from '../model/events.ts';
import type { BuildDetail } from '../model/views/builds/build.ts';
import type { ConfigError } from '../model/views/farm/farm.ts';
import type { BuildReference } from '../model/views/fields.ts';
import { systemTrust } from '../network/authorities.ts';
import { reasonOf } from '../network/reason.ts';
import { fillPath } from './fill-path.ts';

export class Unreachable extends UserError {
  constructor(message: string) {
    super('failed', message);
  }
}

/** With no token the caller is anonymous. With a `username`, the token may be that user's password. */
export interface Credential {
  readonly token?: string;
  readonly username?: string;
}

interface Call extends AnyUrlInput {
  readonly body?: unknown;
  readonly signal?: AbortSignal;
}

type Method = 'GET' | 'POST' | 'DELETE';

/** The route that a method and a path name. */
type At<M extends Method, P extends string> = Extract<`${M} ${P}`, Route>;

type Options<R extends Route> = Argument<UrlInput<R> & { signal?: AbortSignal }>;

export type PostArguments<P extends Path<'POST'>> = [
  path: P,
  body: Body<At<'POST', P>>,
  ...Options<At<'POST', P>>,
];

const TCP_KEEP_ALIVE_MS = 30_000;

const KINDS: Record<number, UserError['kind']> = { 400: 'invalid', 404: 'missing', 409: 'conflict' };

/** Encodes each value as one segment of a path. */
export function path(parts: TemplateStringsArray, ...values: (string | number)[]): string {
  return String.raw({ raw: parts }, ...values.map(encodeURIComponent));
}

/** The path of a build's page in the UI, and of the build in the API. */
export function buildPath({ builder, number }: BuildReference): string {
  return path`/builders/${builder}/builds/${number}`;
}

/** The `params` of the routes of a build. */
export function buildParams({ builder, number }: BuildReference): { name: string; number: number } {
  return { name: builder, number };
}

/** A token is often pasted, or read from a file with its line end. */
function cleanToken(given: string): string {
  const token = given.trim();
  if (/^[!-~]*$/.test(token)) return token;
  throw new UserError('invalid', 'The token holds a character that no token has. Copy it again, whole.');
}

/** The master's HTTP API, as the CLI and the desktop shell call it. Its types come from `main/contract/`. */
export class Client {
  readonly url: string;
  private readonly authorization: { authorization?: string };

  constructor({ url, token, username }: { url: string } & Credential) {
    this.url = url.replace(/\/$/, '');
    const basic = Buffer.from(`${username ?? ''}:${token ?? ''}`).toString('base64');
    const authorization = username === undefined ? `Bearer ${cleanToken(token ?? '')}` : `Basic ${basic}`;
    this.authorization = token === undefined ? {} : { authorization };
  }

  get<P extends Path<'GET', JsonRoute>>(
    path: P,
    ...[options]: Options<At<'GET', P>>
  ): Promise<Answer<At<'GET', P>>> {
    return this.call('GET', path, options);
  }

  post<P extends Path<'POST'>>(...[path, body, options]: PostArguments<P>): Promise<Answer<At<'POST', P>>> {
    return this.call('POST', path, { ...options, body });
  }

  /** Posts bytes as they come, to a route that takes no JSON. */
  upload<P extends Path<'POST'>>(
    path: P,
    body: Readable,
    ...[options]: Options<At<'POST', P>>
  ): Promise<Answer<At<'POST', P>>> {
    return this.call('POST', path, { ...options, body });
  }

  delete<P extends Path<'DELETE'>>(
    path: P,
    ...[options]: Options<At<'DELETE', P>>
  ): Promise<Answer<At<'DELETE', P>>> {
    return this.call('DELETE', path, options);
  }

  /** A build with only the beginning of its lists of changes and files, which may be very long. */
  briefBuild(build: BuildReference): Promise<BuildDetail> {
    return this.get('/builders/:name/builds/:number', { params: buildParams(build), query: BRIEF_CHANGES });
  }

  /** A link that signs one browser in, and opens the given screen. */
  async signInLink(screen: string): Promise<string> {
    const link = await this.post('/sign-in-links', { path: screen });
    // Behind a proxy, a master may not know the address that it was called at.
    return `${this.url}/sign-in${new URL(link.url).search}`;
  }

  async *bytes<P extends Path<'GET'>>(
    path: P,
    ...[options]: Options<At<'GET', P>>
  ): AsyncGenerator<Uint8Array> {
    const call: object | undefined = options;
    const response = await this.send('GET', path, call);
    try {
      yield* response as AsyncIterable<Uint8Array>;
    } catch {
      if (!options?.signal?.aborted) throw this.lost();
    }
  }

  /**
   * Streams the master's events. The first is a `reset`, sent once connected, so a caller that queries after it misses
   * no change.
   */
  async *events(
    signal?: AbortSignal,
    query: Query<'GET /events'> = BRIEF_CHANGES,
  ): AsyncGenerator<FarmEvent> {
    const ready: FarmEvent[] = [{ type: 'reset' }];
    const parser = createParser({ onEvent: ({ data }) => data && ready.push(JSON.parse(data) as FarmEvent) });
    const decoder = new TextDecoder();
    for await (const chunk of this.bytes('/events', { query, signal })) {
      parser.feed(decoder.decode(chunk, { stream: true }));
      yield* ready.splice(0);
    }
    if (!signal?.aborted) throw new Unreachable(`The master at ${this.url} has shut down.`);
  }

  private async call<Result>(method: Method, path: string, call?: object): Promise<Result> {
    return this.json(await this.send(method, path, call)) as Promise<Result>;
  }

  private async send(method: Method, path: string, call: Call = {}): Promise<IncomingMessage> {
    const response = await this.open(method, fillPath(path, call), call).catch((error: unknown) => {
      if (/CERT|SIGNATURE/.test(String((error as NodeJS.ErrnoException).code)))
        throw new UserError('failed', `The certificate of ${this.url} is refused: ${reasonOf(error)}.`);
      throw new Unreachable(`No master answers at ${this.url}. Open the app, or run "headrace start".`);
    });
    const { statusCode = 0 } = response;
    if (statusCode < 300) return response;
    // A proxy gives these statuses while the master behind it restarts.
    if (
      statusCode >= 502 &&
      statusCode <= 504 &&
      !response.headers['content-type']?.includes('problem+json')
    ) {
      response.destroy();
      throw new Unreachable(`No master answers behind ${this.url}.`);
    }
    const { detail, errors } = (await this.json(response)) as { detail?: string; errors?: ConfigError[] };
    if (detail === undefined) throw this.notAMaster(response);
    if (statusCode === 401 && !this.authorization.authorization)
      throw new UserError('invalid', `Say who you are to ${this.url}, with --token or --username.`);
    throw errors ? new InvalidConfig(errors) : new UserError(KINDS[statusCode] ?? 'failed', detail);
  }

  /**
   * Uses `node:http`, since `fetch` gives up after five silent minutes, and a followed log may be quiet for
   * longer.
   */
  private open(method: Method, path: string, { body, signal }: Call): Promise<IncomingMessage> {
    const isSecure = this.url.startsWith('https:');
    const request = isSecure ? httpsRequest : httpRequest;
    const type = body instanceof Readable ? 'application/octet-stream' : 'application/json';
    const headers = { ...this.authorization, 'content-type': type };
    return new Promise((resolve, reject) => {
      const outgoing = request(
        `${this.url}/api/v1${path}`,
        { method, headers, signal, agent: false, ...(isSecure && { secureContext: systemTrust() }) },
        resolve,
      )
        .on('socket', (socket) => socket.setKeepAlive(true, TCP_KEEP_ALIVE_MS))
        .on('error', reject);
      if (body instanceof Readable) pipeline(body, outgoing).catch(reject);
      else outgoing.end(JSON.stringify(body));
    });
  }

  private async json(response: IncomingMessage): Promise<object> {
    try {
      return Object(JSON.parse(await text(response))) as object;
    } catch (error) {
      throw error instanceof SyntaxError ? this.notAMaster(response) : this.lost();
    }
  }

  private lost(): Unreachable {
    return new Unreachable(`The connection to ${this.url} was lost.`);
  }

  private notAMaster({ statusCode = 0 }: IncomingMessage): UserError {
    return new UserError(
      'failed',
      `${this.url} answered ${statusCode}, but not as a master does. Check the URL.`,
    );
  }
}
