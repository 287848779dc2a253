import { type IncomingMessage, STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { confidential } from '../model/options.ts';
import { hasPlaceholders } from '../model/template.ts';
import { basicAuthorization } from '../network/basic-authorization.ts';
import { reasonOf } from '../network/reason.ts';
import { REDIRECTS, request as send } from '../network/request.ts';
import { oneLine } from '../sdk/report.ts';
import { Deferral, Rejection } from '../sdk/reporter.ts';
import { clip } from '../text/clip.ts';

export interface HttpRequest {
  readonly method?: 'GET' | 'POST';
  readonly url: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** The body, as JSON text. */
  readonly body?: string;
  readonly signal: AbortSignal;
}

export interface HttpAnswer {
  readonly host: string;
  readonly status: number;
  readonly headers: Headers;
  /** The first 64 KiB of the body. */
  readonly body: string;
  /** The start of the body, safe to show. */
  readonly excerpt: string;
}

const TIMEOUT_MS = 30_000;
const MAX_ANSWER_BYTES = 64 * 1024;
const MAX_EXCERPT = 200;
const TRANSIENT = [408, 425, 429];
const MAX_REDIRECTS = 3;
const URL_HELP = 'expected an http or https URL';

/** An option for a URL, all or part of which may be a secret. */
export function endpointUrl(): z.ZodType<string> {
  return confidential(z.string().refine((url) => hasPlaceholders(url) || parse(url) !== undefined, URL_HELP));
}

/** The host of an endpoint's URL. No more may be shown, since the path of a webhook is its password. */
export function hostOf(url: string): string {
  return parse(url)?.host ?? 'a secret address';
}

/** Gives a successful answer, and throws for any other in the way that tells the outbox what to do. */
export async function deliver(request: HttpRequest): Promise<HttpAnswer> {
  const answer = await exchange(request);
  const failure = failureOf(answer, Date.now());
  if (failure) throw failure;
  return answer;
}

/** Sends a request, and gives the answer whatever its status. It follows no redirect, which would take the credentials to another address. */
async function exchange(request: HttpRequest): Promise<HttpAnswer> {
  const { method = 'POST', body, signal } = request;
  const url = parse(request.url);
  if (!url) throw new Rejection(`The address is wrong: ${URL_HELP}.`);
  const headers = Object.fromEntries(headersFor(request, url));
  const { host, origin, pathname, search } = url;
  const timeout = AbortSignal.timeout(TIMEOUT_MS);
  try {
    const response = await send(new URL(origin + pathname + search), {
      ...{ method, headers, body },
      signal: AbortSignal.any([signal, timeout]),
    });
    const text = await readStart(response);
    // The URL's path is hidden, since error pages tend to repeat it and a webhook's path is its password.
    const shown = [search, pathname]
      .filter((part) => part.length > 1)
      .reduce((rest, part) => rest.replaceAll(part, '…'), text);
    // A secret that is cut in two would escape masking.
    const excerpt = clip(oneLine(shown), MAX_EXCERPT).replace(/[\w+/=.~-]+\u2026$/, '…');
    const answered = Object.entries(response.headers).map(([name, value]): [string, string] => [
      name,
      String(value),
    ]);
    return { host, status: response.statusCode ?? 0, headers: new Headers(answered), body: text, excerpt };
  } catch (error) {
    const reason = timeout.aborted ? `no answer in ${TIMEOUT_MS / 1000} seconds` : reasonOf(error);
    throw new Error(`Cannot reach ${host}: ${reason}.`, { cause: error });
  }
}

/** As `exchange`, but follows a redirect that stays on the server, which has been given the credentials already. */
export async function exchangeWithinOrigin(request: HttpRequest): Promise<HttpAnswer> {
  for (let { url } = request, redirects = 0; ; redirects++) {
    const answer = await exchange({ ...request, url });
    const location = REDIRECTS.includes(answer.status) ? answer.headers.get('location') : null;
    const next = location !== null && URL.canParse(location, url) ? new URL(location, url) : undefined;
    if (next?.origin !== new URL(url).origin || redirects === MAX_REDIRECTS) return answer;
    url = next.href;
  }
}

export function failureOf({ host, status, headers, excerpt }: HttpAnswer, now: number): Error | undefined {
  if (status >= 200 && status < 300) return undefined;
  const said = `${host} answered ${status} ${STATUS_CODES[status] ?? ''}`.trim();
  if (status < 400) return new Rejection(`${said}. Redirects are not followed, so give the final address.`);
  const message = excerpt ? `${said}: ${excerpt}` : `${said}.`;
  if (status < 500 && !TRANSIENT.includes(status)) return new Rejection(message);
  const waitMs = retryAfterMs(headers.get('retry-after'), now);
  return waitMs === undefined ? new Error(message) : new Deferral(message, waitMs);
}

/** Reads a Retry-After header, which holds seconds or a date. */
function retryAfterMs(header: string | null, now: number): number | undefined {
  if (header === null) return undefined;
  const ms = /^\d+(\.\d+)?$/.test(header) ? Number(header) * 1000 : Date.parse(header) - now;
  return Number.isNaN(ms) ? undefined : ms;
}

function parse(text: string): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url && /^https?:$/.test(url.protocol) ? url : undefined;
}

function headersFor({ headers = {}, body }: HttpRequest, { username, password }: URL): Headers {
  const all = new Headers();
  if (body !== undefined) all.set('content-type', 'application/json');
  if (username || password) all.set('authorization', basicAuthorization({ username, password }));
  for (const [name, value] of Object.entries(headers)) {
    try {
      all.set(name, value);
    } catch {
      throw new Rejection(`The header ${name} holds a character that HTTP does not allow.`);
    }
  }
  return all;
}

/** Reads the start of a body. A body that breaks off is no failure, since the status says whether it worked. */
async function readStart(response: IncomingMessage): Promise<string> {
  const pieces: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const piece of response as AsyncIterable<Uint8Array>) {
      pieces.push(piece);
      if ((size += piece.length) >= MAX_ANSWER_BYTES) break;
    }
  } catch {
    return '';
  }
  return Buffer.concat(pieces).toString('utf8', 0, MAX_ANSWER_BYTES);
}
