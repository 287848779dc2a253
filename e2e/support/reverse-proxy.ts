import { once } from 'node:events';
import { createServer, type IncomingMessage, request } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { type Duplex, pipeline } from 'node:stream';

const PREFIX = '/tools/ci';

/**
 * An HTTP proxy on loopback that serves a master at a sub-path, and nothing elsewhere. One that `strips` takes the
 * sub-path off and says nothing of itself. The other kind keeps path and host, and adds X-Forwarded-For.
 */
export async function startProxy(target: () => string, { strips }: { strips: boolean }) {
  const strays: string[] = [];
  const tunnels = new Set<Duplex>();

  function rewrite(incoming: IncomingMessage) {
    const { url = '' } = incoming;
    const forwarded = [incoming.headers['x-forwarded-for'] ?? [], incoming.socket.remoteAddress]
      .flat()
      .join(', ');
    const headers = {
      ...incoming.headers,
      ...(strips ? { host: new URL(target()).host } : { 'x-forwarded-for': forwarded }),
    };
    return { headers, path: strips ? url.slice(PREFIX.length) : url };
  }

  const server = createServer((incoming, outgoing) => {
    const { method, url = '' } = incoming;
    if (!url.startsWith(strips ? `${PREFIX}/` : PREFIX)) {
      strays.push(url);
      outgoing.writeHead(404).end();
      return;
    }
    const { path, headers } = rewrite(incoming);
    const upstream = request(target(), { method, path, headers, agent: false }, (answer) =>
      pipeline(answer, outgoing.writeHead(answer.statusCode ?? 502, answer.headers), () => undefined),
    ).on('error', () =>
      outgoing.headersSent ? outgoing.destroy() : outgoing.writeHead(502).end('Bad Gateway'),
    );
    outgoing.on('close', () => upstream.destroy());
    incoming.pipe(upstream);
  });
  server.on('upgrade', (incoming, socket) => {
    const { path, headers } = rewrite(incoming);
    const upstream = connect(Number(new URL(target()).port), '127.0.0.1');
    const lines = Object.entries(headers).map((pair) => pair.join(': '));
    upstream.write([`GET ${path} HTTP/1.1`, ...lines, '', ''].join('\r\n'));
    tunnels.add(socket);
    pipeline(socket, upstream, socket, () => tunnels.delete(socket));
  });
  const cut = () => tunnels.forEach((socket) => socket.destroy());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${PREFIX}`,
    /** The requests for paths outside the sub-path. */
    strays,
    /** Ends the WebSockets that pass through the proxy. */
    cut,
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      cut();
      await closed;
    },
  };
}
