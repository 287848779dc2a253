import { isIPv6, type Socket } from 'node:net';
import MailComposer, { type MailComposerOptions } from 'nodemailer/lib/mail-composer';
import SMTPConnection from 'nodemailer/lib/smtp-connection';
import { messageOf } from '../../errors/user-error.ts';
import { systemTrust } from '../../network/authorities.ts';
import { localNetworkAdvice } from '../../network/local-network.darwin.ts';
import { proxyFor } from '../../network/proxy.ts';
import { openTunnel } from '../../network/tunnel.ts';
import { Rejection } from '../../sdk/reporter.ts';
import type { Relay } from './relay.ts';

export interface OutgoingMail {
  readonly relay: Relay;
  readonly clientName: string;
  readonly ca: Buffer | undefined;
  readonly credentials: { readonly user: string; readonly pass: string } | undefined;
  readonly envelope: { readonly from: string; readonly to: string[] };
  readonly message: MailComposerOptions;
  readonly signal: AbortSignal;
}

/** A recipient that the server did not take. */
export interface Bounce {
  readonly address: string;
  readonly reply: string;
  readonly isPermanent: boolean;
}

type SmtpError = SMTPConnection.SMTPError;

const TIMEOUT_MS = 30_000;

/** Sends a mail. Gives the recipients that the server did not take, and throws if the whole exchange failed. */
export async function sendMail(mail: OutgoingMail): Promise<Bounce[]> {
  const { relay, signal } = mail;
  try {
    return await sendOver(mail).catch(async (error: unknown) => {
      // A relay is usually inside the company, and few proxies pass mail on, so a proxy is only the second choice.
      const tunnel = isUnreachable(error as SmtpError) ? await tunnelTo(relay, error, signal) : undefined;
      if (!tunnel) throw error;
      return sendOver(mail, tunnel).finally(() => tunnel.destroy());
    });
  } catch (error) {
    throw explain(error as SmtpError, relay);
  }
}

/** Whether no connection came about, so that nothing can have been sent. */
function isUnreachable({ code, message }: SmtpError): boolean {
  return code === 'EDNS' || /^(?:connect E|Connection timeout)/.test(message);
}

async function tunnelTo(
  { host, port }: Relay,
  failure: unknown,
  signal: AbortSignal,
): Promise<Socket | undefined> {
  const target = new URL(`https://${isIPv6(host) ? `[${host}]` : host}:${port}`);
  try {
    const proxy = await proxyFor(target);
    return (
      proxy && (await openTunnel(proxy, target, AbortSignal.any([signal, AbortSignal.timeout(TIMEOUT_MS)])))
    );
  } catch (error) {
    throw new Error(`${messageOf(failure)}, and ${messageOf(error)}`, { cause: error });
  }
}

async function sendOver(mail: OutgoingMail, tunnel?: Socket): Promise<Bounce[]> {
  const { relay, ca, signal } = mail;
  const { host, port, encryption, checksCertificate } = relay;
  signal.throwIfAborted();
  // nodemailer's transport cannot be aborted, which its connection can.
  const connection = new SMTPConnection({
    ...{ host, port, connectionTimeout: TIMEOUT_MS, greetingTimeout: TIMEOUT_MS },
    name: mail.clientName,
    connection: tunnel,
    secure: encryption === 'implicit',
    requireTLS: encryption === 'required',
    ignoreTLS: encryption === 'none',
    tls: {
      ...(ca || !checksCertificate ? { ca } : { secureContext: systemTrust() }),
      rejectUnauthorized: checksCertificate,
    },
  });
  try {
    const refused = await transmit(connection, mail);
    connection.quit();
    return refused.map(bounceOf);
  } catch (thrown) {
    // A host with several addresses has an error for each, and no message of its own.
    const error = (thrown instanceof AggregateError ? thrown.errors[0] : thrown) as SmtpError;
    if (error.command === 'RCPT TO' && error.rejectedErrors) return error.rejectedErrors.map(bounceOf);
    throw error;
  } finally {
    connection.close();
  }
}

function transmit(
  connection: SMTPConnection,
  { credentials, envelope, message, signal }: OutgoingMail,
): Promise<SmtpError[]> {
  return new Promise((resolve, reject) => {
    const send = (): void => {
      const mime = new MailComposer({
        ...message,
        disableFileAccess: true,
        disableUrlAccess: true,
      }).compile();
      connection.send({ ...envelope }, mime.createReadStream(), (error, info) =>
        error ? reject(error) : resolve(info.rejectedErrors ?? []),
      );
    };
    signal.addEventListener('abort', () => reject(new Error('it took too long')));
    connection.on('error', reject).on('end', () => reject(new Error('the connection was closed')));
    connection.connect((failure) => {
      if (failure) reject(failure);
      else if (credentials) connection.login({ ...credentials }, (error) => (error ? reject(error) : send()));
      else send();
    });
  });
}

function isPermanent({ responseCode = 0 }: SmtpError): boolean {
  return responseCode >= 500;
}

function bounceOf(error: SmtpError): Bounce {
  return {
    address: error.recipient ?? '',
    reply: error.response ?? error.message,
    isPermanent: isPermanent(error),
  };
}

function explain(error: SmtpError, { host, port }: Relay): Error {
  const message = `Cannot send through ${host}:${port}: ${reasonOf(error)}`;
  // A failure of TLS is retried, since the answer may come from a captive portal and not from the real server.
  const isFinal =
    error.code !== 'ETLS' && (isPermanent(error) || (error.code === 'EMESSAGE' && !error.responseCode));
  return isFinal ? new Rejection(message) : new Error(message);
}

function reasonOf({ code, message, responseCode }: SmtpError): string {
  const said = message.trim().replace(/\.$/, '');
  // Electron's BoringSSL words it WRONG_VERSION_NUMBER.
  if (/wrong.version.number/i.test(said)) return 'it does not begin with TLS. Try "tls: starttls".';
  if (/certificate/i.test(said)) return `${said.split(';')[0] ?? ''}. For a private authority, set "caFile".`;
  if (code === 'EAUTH' || responseCode === 530) return `${said}. Check "user" and "password".`;
  return /Greeting never received/.test(said)
    ? `${said}. If it expects TLS at once, set "tls: implicit".`
    : `${[said, ...localNetworkAdvice(said)].join('. ')}.`;
}
