import { once } from 'node:events';
import { createServer, type IncomingMessage, request } from 'node:http';
import { createServer as createSecureServer, type ServerOptions } from 'node:https';
import { type AddressInfo, connect, type Socket } from 'node:net';
import { pipeline } from 'node:stream';

interface Options {
  /** As `user:password`, if the proxy asks for one. */
  readonly login?: string;
  /** For a proxy that is itself reached over TLS. */
  readonly tls?: ServerOptions;
}

/** A company's proxy. It reaches only the hosts in `routes`, each at a port on loopback. */
export async function startForwardProxy({ login, tls }: Options = {}) {
  const routes = new Map<string, number>();
  const asked: string[] = [];
  const sockets = new Set<Socket>();
  const statusFor = ({ headers }: IncomingMessage, host: string) => {
    asked.push(host);
    if (login && headers['proxy-authorization'] !== `Basic ${btoa(login)}`) return 407;
    return routes.has(host) ? 200 : 403;
  };

  const server = tls ? createSecureServer(tls) : createServer();
  server.on('connection', (socket) => sockets.add(socket));
  server.on('request', (incoming, response) => {
    const { host, pathname, search } = new URL(incoming.url);
    const status = statusFor(incoming, host);
    if (status !== 200) return void response.writeHead(status).end();
    const { method, headers } = incoming;
    const options = { host: '127.0.0.1', port: routes.get(host), path: pathname + search, agent: false };
    const onward = request({ ...options, method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    incoming.pipe(onward);
  });
  server.on('connect', (incoming, socket) => {
    const status = statusFor(incoming, incoming.url);
    socket.on('error', () => undefined).write(`HTTP/1.1 ${status} -\r\n\r\n`);
    if (status !== 200) socket.end();
    else pipeline(socket, connect(routes.get(incoming.url), '127.0.0.1'), socket, () => undefined);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  function close() {
    server.close();
    for (const socket of sockets) socket.destroy();
  }
  return { address: `127.0.0.1:${(server.address() as AddressInfo).port}`, routes, asked, close };
}

/** Variables that leave a master no proxy but this one. */
export function proxyVariables(url: string | undefined): Record<string, string | undefined> {
  const unset = ['http_proxy', 'https_proxy', 'no_proxy', 'NO_PROXY'].map((name) => [name, undefined]);
  return { ...Object.fromEntries(unset), HTTP_PROXY: url, HTTPS_PROXY: url };
}
