import { once } from 'node:events';
import { finished } from 'node:stream';
import { AwakeTimer } from '../../../agent/protocol/awake-timer.ts';
import { MARKER } from '../../../agent/protocol/installation.ts';
import { abortable } from '../../concurrency/abortable.ts';
import type { Channel } from '../../sdk/transport.ts';

const LONGEST_LINE = 4096;

const ADVICE =
  'Check that the worker gives a POSIX shell, or cmd on Windows, with no terminal and no prompt.';

export interface Announcement {
  word: string;
  detail: string;
}

/**
 * The exchange before frames flow. It goes in lock-step, because a shell reads ahead and would swallow
 * whatever was sent early. So each announcement is the last thing that the worker says until we speak.
 */
export class Handshake {
  readonly #channel: Channel;
  readonly #timeoutMs: number;
  readonly #signal: AbortSignal;
  #silence: AwakeTimer | undefined;

  constructor(channel: Channel, timeoutMs: number, signal: AbortSignal) {
    this.#channel = channel;
    this.#timeoutMs = timeoutMs;
    this.#signal = signal;
  }

  ask(bytes: string | Buffer): Promise<Announcement> {
    this.#channel.input.write(bytes);
    return this.listen();
  }

  /** Streams a large input and awaits the answer. The worker may stay silent for as long as it keeps reading. */
  async upload(source: AsyncIterable<Buffer>, onTaken: (bytes: number) => void): Promise<Announcement> {
    const { input } = this.#channel;
    const answered = new AbortController();
    const answer = this.listen().finally(() => answered.abort());
    const write = async (): Promise<Announcement> => {
      for await (const bytes of source) {
        // A connection that fails shows in the answer.
        if (!input.write(bytes)) await once(input, 'drain', { signal: answered.signal }).catch(() => answer);
        if (answered.signal.aborted) break;
        this.#silence?.reset();
        onTaken(bytes.length);
      }
      return answer;
    };
    return Promise.race([answer, write()]);
  }

  async listen(): Promise<Announcement> {
    const heard = await this.#nextAnnouncement();
    if (typeof heard === 'object') return heard;

    // The channel is closed first, so that its diagnostics are complete.
    await this.#channel.close();
    const what =
      heard === 'silence'
        ? `The worker gave no answer in ${this.#timeoutMs / 1000} s.`
        : 'The connection closed before the agent started.';
    const diagnostics = this.#channel.diagnostics();
    throw new Error(diagnostics ? `${what} Fix what it reported: ${diagnostics}` : `${what} ${ADVICE}`);
  }

  async #nextAnnouncement(): Promise<Announcement | 'silence' | 'end'> {
    const { output } = this.#channel;
    let stopListening = (): void => undefined;
    const heard = new Promise<Announcement | 'silence' | 'end'>((resolve) => {
      let unfinished = '';
      const onData = (bytes: Buffer): void => {
        const lines = (unfinished + bytes.toString()).split('\n');
        unfinished = lines.pop()?.slice(0, LONGEST_LINE) ?? '';
        // A worker that asks for bytes may fail before it has any, and both may arrive at once.
        const line = lines.findLast((candidate) => candidate.startsWith(`${MARKER} `));
        if (!line) return;
        const [, word = '', ...detail] = line.slice(0, LONGEST_LINE).trim().split(' ');
        resolve({ word, detail: detail.join(' ') });
      };
      const timer = new AwakeTimer(this.#timeoutMs, () => resolve('silence'));
      this.#silence = timer;
      const stopWatching = finished(output, { writable: false }, () => resolve('end'));
      output.on('data', onData).resume();
      stopListening = () => {
        timer.cancel();
        stopWatching();
        output.off('data', onData);
      };
    });
    return abortable(heard, this.#signal).finally(stopListening);
  }
}
