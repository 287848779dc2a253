import {
  type ClientRequest,
  type OutgoingHttpHeaders,
  request as httpRequest,
  STATUS_CODES,
} from 'node:http';
import { request as httpsRequest } from 'node:https';
import { isIP, type Socket } from 'node:net';
import { systemTrust } from './authorities.ts';
import { basicAuthorization } from './basic-authorization.ts';
import { hostOf, portOf } from './proxy.ts';
import { reasonOf } from './reason.ts';

interface ProxyRequest {
  readonly method: string;
  /** A whole URL, or for CONNECT a host and port. */
  readonly path: string;
  readonly headers: OutgoingHttpHeaders;
  readonly signal?: AbortSignal;
}

/** Begins a request that a proxy is to pass on. */
export function askProxy(proxy: URL, request: ProxyRequest): ClientRequest {
  const host = hostOf(proxy);
  const headers = {
    ...request.headers,
    ...(proxy.username && { 'proxy-authorization': basicAuthorization(proxy) }),
  };
  const options = { ...request, host, port: portOf(proxy), headers, agent: false };
  if (proxy.protocol === 'http:') return httpRequest(options);
  // Node would check the proxy's certificate against the Host header, which names the target.
  const tls = { secureContext: systemTrust(), servername: isIP(host) ? '' : host };
  return httpsRequest({ ...options, ...tls });
}

/** A connection to the host and port of `target`, by way of a proxy. */
export function openTunnel(proxy: URL, target: URL, signal: AbortSignal): Promise<Socket> {
  const path = `${target.hostname}:${portOf(target)}`;
  return new Promise((resolve, reject) => {
    askProxy(proxy, { method: 'CONNECT', path, headers: { host: path }, signal })
      .on('error', (error) => reject(proxyFailure(proxy, error)))
      .on('connect', ({ statusCode = 0 }, socket, head) => {
        if (statusCode >= 200 && statusCode < 300) {
          // A mail server speaks first, and its greeting may come with the proxy's answer.
          if (head.length > 0) socket.unshift(head);
          resolve(socket);
        } else {
          socket.destroy();
          reject(proxyStatusError(proxy, statusCode));
        }
      })
      .end();
  });
}

export function proxyFailure({ host }: URL, error: unknown): Error {
  return new Error(`the proxy ${host} failed: ${reasonOf(error)}`);
}

export function proxyStatusError({ host }: URL, status: number): Error {
  const remedy =
    status === 407
      ? 'Give a user and password in HTTPS_PROXY and HTTP_PROXY, as in http://user:password@host:port'
      : 'If this host needs no proxy, add it to NO_PROXY';
  return new Error(`the proxy ${host} answered ${status} ${STATUS_CODES[status] ?? ''}. ${remedy}`);
}
