import type { Duplex } from 'node:stream';
import type { Client, VerifyCallback } from 'ssh2';
import type { ConnectContext } from '../../sdk/transport.ts';
import { Authentication } from './authentication.ts';
import type { Host } from './config/host.ts';
import { type ConnectionError, connectFailure, type Progress } from './failures.ts';
import type { HostKeyCheck } from './host-key-check.ts';
import type { Identities } from './identities.ts';
import { KEEPALIVE, resetKeepaliveOnData } from './keepalive.ts';

interface Attempt {
  readonly host: Host;
  readonly stream: Duplex;
  readonly hostKeyCheck: HostKeyCheck;
  readonly identities: Identities;
  /** Filled in along the way, so that the caller can explain a timeout. */
  readonly progress: Progress;
  readonly onStage: ConnectContext['onStage'];
}

/** Checks the host's key and proves ours. The caller bounds the time, and closes the stream on failure. */
export function signIn(client: Client, attempt: Attempt): Promise<void> {
  const { host, stream, hostKeyCheck, identities, progress, onStage } = attempt;
  const authentication = new Authentication(host, identities);
  let verifiedKey: Buffer | undefined;

  return new Promise((resolve, reject) => {
    client.on('ready', () => {
      resetKeepaliveOnData(client, stream);
      resolve();
    });
    client.on('close', () => reject(connectFailure(host, new Error('it hung up'), progress)));
    client.on('error', (error: ConnectionError) => {
      // After an agent's error ssh2 goes on to the next key.
      if (error.level === 'agent') authentication.agentDeclined();
      else if (/too many authentication/i.test(error.message)) reject(authentication.cutShort());
      else reject(connectFailure(host, error, progress));
    });

    // Never make this async: ssh2 takes any value that it returns, such as a promise, for a yes.
    function hostVerifier(key: Buffer, answer: VerifyCallback): void {
      if (verifiedKey) {
        answer(key.equals(verifiedKey));
        return;
      }
      onStage?.('fingerprint');
      // A rejected key needs no answer: ssh2 waits, sending nothing, until the stream is closed.
      hostKeyCheck
        .verify(key)
        .then(() => {
          verifiedKey = Buffer.from(key);
          progress.keyVerified = true;
          onStage?.('signIn');
          answer(true);
        })
        .catch(reject);
    }

    client.connect({
      sock: stream,
      username: host.user,
      readyTimeout: 0,
      algorithms: { serverHostKey: hostKeyCheck.algorithms },
      hostVerifier,
      authHandler(wanted, _partialSuccess, offer) {
        const method = authentication.next(wanted);
        if (method) offer(method);
        else reject(authentication.refused());
      },
      ...KEEPALIVE,
    });
    // Only now that ssh2 has paused the stream can a listener not make it flow too early.
    stream.once('data', (chunk: Buffer) => {
      progress.greeting = chunk.toString('latin1');
    });
  });
}
