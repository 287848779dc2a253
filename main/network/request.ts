import { type ClientRequest, type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { abortable } from '../concurrency/abortable.ts';
import { version } from '../files/installation.ts';
import { SystemHttpsAgent } from './https-agent.ts';
import { proxyFor } from './proxy.ts';
import { askProxy, proxyFailure, proxyStatusError } from './tunnel.ts';

export const REDIRECTS = [301, 302, 307, 308];
const MAX_REDIRECTS = 20;

interface Outgoing {
  readonly method?: string;
  /** The headers, with their names in lower case. */
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
  /** Also ends the reading of the answer, which then fails with the signal's reason. */
  readonly signal: AbortSignal;
}

/**
 * Sends a request to a server outside the farm, and follows no redirect. Use this and not `fetch`, which knows neither
 * the system's proxy nor its authorities. The caller reads the answer or destroys it.
 */
export async function request(url: URL, outgoing: Outgoing): Promise<IncomingMessage> {
  const { method = 'GET', body, signal } = outgoing;
  const headers = { accept: '*/*', 'user-agent': `Headrace/${version}`, ...outgoing.headers };
  // Proxies tunnel only to the ports of TLS, and take plain HTTP as a request for a whole URL.
  const proxy = url.protocol === 'http:' ? await abortable(proxyFor(url), signal) : undefined;
  signal.throwIfAborted();
  const sent = proxy
    ? askProxy(proxy, {
        method,
        path: url.origin + url.pathname + url.search,
        headers: { ...headers, host: url.host },
      })
    : url.protocol === 'https:'
      ? httpsRequest(url, { method, headers, agent: new SystemHttpsAgent(signal) })
      : httpRequest(url, { method, headers, agent: false });
  const answer = await answerTo(sent.end(body), signal).catch((error: unknown) => {
    throw proxy && !signal.aborted ? proxyFailure(proxy, error) : error;
  });
  if (!proxy || answer.statusCode !== 407) return answer;
  answer.destroy();
  throw proxyStatusError(proxy, answer.statusCode);
}

/** Gets a URL, and follows redirects. Credentials go only to the server that was named. */
export async function get(
  address: string,
  options: Omit<Outgoing, 'method' | 'body'>,
): Promise<IncomingMessage> {
  const { authorization, ...anonymous } = options.headers ?? {};
  const first = new URL(address);
  for (let url = first, redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const answer = await request(
      url,
      url.origin === first.origin ? options : { ...options, headers: anonymous },
    );
    const { statusCode = 0, headers } = answer;
    if (![...REDIRECTS, 303].includes(statusCode) || headers.location === undefined) return answer;
    answer.destroy();
    url = new URL(headers.location, url);
  }
  throw new Error(`it redirected more than ${MAX_REDIRECTS} times`);
}

function answerTo(sent: ClientRequest, signal: AbortSignal): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    let answer: IncomingMessage | undefined;
    const abort = (): void => {
      (answer ?? sent).destroy(signal.reason as Error);
      reject(signal.reason as Error);
    };
    signal.addEventListener('abort', abort);
    sent
      .on('response', (response) => resolve((answer = response)))
      .on('error', reject)
      .on('close', () => signal.removeEventListener('abort', abort));
  });
}
