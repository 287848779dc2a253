import { EventEmitter } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import { messageOf } from '../../errors/user-error.ts';
import { systemTrust } from '../../network/authorities.ts';

export interface Server {
  readonly host: string;
  readonly port: number;
  readonly tls: boolean;
  /** The certificate authority to trust, in place of the system's. */
  readonly ca: Buffer | undefined;
}

/** IRCv3 allows 8191 bytes of tags before the 512 of a message. */
const LONGEST_LINE = 16_384;

/** A transport for irc-framework, whose own takes no authority to trust, and holds a line of any length. */
export class Transport extends EventEmitter {
  private socket: Socket | undefined;

  constructor(private readonly server: Server) {
    super();
  }

  connect(): void {
    const { host, port, tls, ca } = this.server;
    const socket = tls
      ? connectSecurely({
          host,
          port,
          ...(ca ? { ca } : { secureContext: systemTrust() }),
          servername: isIP(host) ? undefined : host,
        })
      : connect({ host, port });
    this.socket = socket;
    let failure: Error | undefined;
    let unfinished = '';
    socket
      .setNoDelay()
      .setEncoding('utf8')
      .on(tls ? 'secureConnect' : 'connect', () => this.emit('open'))
      .on('error', (error: Error) => (failure ??= error))
      .on('close', () => this.emit('close', failure))
      .on('data', (text: string) => {
        const lines = (unfinished + text).split(/\r?\n/);
        unfinished = lines.pop() ?? '';
        try {
          for (const line of lines) this.emit('line', line);
          if (unfinished.length > LONGEST_LINE) throw new Error('a line has no end');
        } catch (error) {
          socket.destroy(new Error(`it does not speak IRC (${messageOf(error)})`));
        }
      });
  }

  writeLine(line: string, done?: () => void): void {
    // Whatever else fails, no text can begin a command of its own.
    this.socket?.write(`${line.replace(/[\r\n\0]/g, ' ')}\r\n`, done);
  }

  close(): void {
    this.socket?.destroy();
  }

  setEncoding(): boolean {
    return true;
  }
}
