import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { execa } from 'execa';
import PostalMime, { type Email } from 'postal-mime';
import { SMTPServer, type SMTPServerOptions } from 'smtp-server';
import { Arrivals } from './arrivals.ts';

export interface ReceivedMail extends Email {
  readonly recipients: string[];
  readonly isEncrypted: boolean;
  readonly user: unknown;
  readonly clientName: string;
}

/** A real SMTP server on loopback. */
export class MailServer {
  readonly mails = new Arrivals<ReceivedMail>();
  /** The reply code with which each of these recipients is rejected. */
  readonly rejections = new Map<string, number>();
  port = 0;
  private readonly server: SMTPServer;

  constructor(options: SMTPServerOptions = { disabledCommands: ['STARTTLS', 'AUTH'] }) {
    this.server = new SMTPServer({
      disableReverseLookup: true,
      closeTimeout: 100,
      onRcptTo: ({ address }, _session, done) => {
        const responseCode = this.rejections.get(address);
        done(responseCode ? Object.assign(new Error('Not for this mailbox'), { responseCode }) : undefined);
      },
      onData: (stream, { envelope, secure: isEncrypted, user, hostNameAppearsAs: clientName }, done) => {
        const recipients = envelope.rcptTo.map(({ address }) => address);
        void buffer(stream).then(async (raw) => {
          const mail = await PostalMime.parse(raw);
          done();
          this.mails.add({ ...mail, recipients, isEncrypted, user, clientName });
        });
      },
      ...options,
    });
    // A client that refuses the certificate hangs up.
    this.server.on('error', () => undefined);
  }

  async start(): Promise<this> {
    const listener = this.server.listen(0, '127.0.0.1');
    await once(listener, 'listening');
    this.port = (listener.address() as AddressInfo).port;
    return this;
  }

  close(): Promise<void> {
    return new Promise((resolve) => this.server.close(() => resolve()));
  }
}

/** Writes a self-signed `cert.pem` for 127.0.0.1 into a folder. */
export async function makeCertificate(folder: string): Promise<{ key: Buffer; cert: Buffer }> {
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1';
  const names = '-subj /CN=test -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem';
  await execa('openssl', `${request} ${names}`.split(' '), { cwd: folder });
  return { key: await readFile(join(folder, 'key.pem')), cert: await readFile(join(folder, 'cert.pem')) };
}
