import { once } from 'node:events';
import { chmod, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { execa } from 'execa';
import { Arrivals } from './arrivals.ts';
import { freePort } from './free-port.ts';
import { makeCertificate } from './mail-server.ts';

const NGIRCD = '/usr/sbin/ngircd';

/** Starts the real ngIRCd on loopback, with and without TLS. `#vault` has the key `sesame`. */
export async function startIrcd(password = '', name = 'irc.test') {
  const folder = await mkdtemp(join(tmpdir(), 'ngircd-'));
  await makeCertificate(folder);
  // Without these parameters, ngIRCd spends seconds on making its own.
  await execa('openssl', 'genpkey -genparam -algorithm DH -pkeyopt group:ffdhe2048 -out dh.pem'.split(' '), {
    cwd: folder,
  });
  // Started by root, ngIRCd runs as the user nobody.
  await chmod(folder, 0o755);
  await chmod(join(folder, 'key.pem'), 0o644);

  for (;;) {
    const [port, tlsPort] = [await freePort(), await freePort()];
    await writeFile(join(folder, 'ngircd.conf'), configuration(folder, port, tlsPort, password, name));
    const ngircd = execa(NGIRCD, ['--nodaemon', '--config', join(folder, 'ngircd.conf')], {
      reject: false,
      buffer: false,
    });
    let log = '';
    for await (const line of createInterface(ngircd.stdout)) {
      log += `${line}\n`;
      if (/ready\.$/.test(line)) break;
    }
    ngircd.stdout.resume();
    const kill = () => (ngircd.kill('SIGKILL'), ngircd);
    if (log.match(/Now listening on/g)?.length === 2) {
      return {
        ...{ port, tlsPort, caFile: join(folder, 'cert.pem') },
        arrive: (nick: string) => arrive(port, nick, password),
        stop: () => kill().then(() => rm(folder, { recursive: true, force: true })),
      };
    }
    await kill();
    // Another test may have taken a port in the moment that it was free.
    if (!log.includes('Address already in use')) throw new Error(`ngircd did not start:\n${log}`);
  }
}

function configuration(
  folder: string,
  port: number,
  tlsPort: number,
  password: string,
  name: string,
): string {
  return `[Global]
Name = ${name}
Info = A server for tests
Listen = 127.0.0.1
Ports = ${port}
MotdPhrase = Hello
Password = ${password}
[Limits]
MaxConnectionsIP = 0
MaxPenaltyTime = 0
[Options]
DNS = no
Ident = no
PAM = no
[SSL]
Ports = ${tlsPort}
CertFile = ${folder}/cert.pem
KeyFile = ${folder}/key.pem
DHFile = ${folder}/dh.pem
[Channel]
Name = #vault
Modes = +k sesame
`;
}

/** Connects a person or a service to the server, with a client that shares no code with the bot. */
async function arrive(port: number, nick: string, password: string) {
  const socket = connect(port, '127.0.0.1').setNoDelay();
  const lines = new Arrivals<string>();
  const send = (line: string): void => void socket.write(`${line}\r\n`);
  // The server may be stopped first.
  createInterface(socket)
    .on('error', () => undefined)
    .on('line', (line) => (line.startsWith('PING') ? send(line.replace('PING', 'PONG')) : lines.add(line)));

  /** Passes over lines until one matches. */
  async function sees(pattern: RegExp): Promise<RegExpExecArray> {
    for (;;) {
      const match = pattern.exec(await lines.next());
      if (match) return match;
    }
  }
  /** The next message, as "target text". */
  const hears = async (): Promise<string> => (await sees(/^\S+ PRIVMSG (\S+) :(.*)$/)).slice(1).join(' ');

  if (password) send(`PASS :${password}`);
  send(`NICK ${nick}`);
  send(`USER ${nick.toLowerCase()} 0 * :${nick}`);
  await sees(/^\S+ 376 /);
  return {
    ...{ send, sees, hears, lines: lines.all },
    join: (channel: string, key = '') => (send(`JOIN ${channel} ${key}`), sees(/^\S+ 366 /)),
    /** Says something, and gives the next message. */
    ask: (target: string, text: string) => (send(`PRIVMSG ${target} :${text}`), hears()),
    async quit(): Promise<void> {
      send('QUIT');
      if (!socket.closed) await once(socket, 'close');
    },
  };
}
