import { AwakeTimer } from '../../../agent/protocol/awake-timer.ts';
import type { Timing } from '../timing.ts';

/** Notices a connection that drops packets without closing. Any byte counts, so a slow link is not dead. */
export class Heartbeat {
  readonly #timing: Timing;
  readonly #ping: () => Promise<unknown>;
  readonly #onSilence: () => void;
  readonly #interval: NodeJS.Timeout;
  readonly #silence: AwakeTimer;
  #probe: AwakeTimer | undefined;
  #awaitingAnswer = false;
  #hasAsked = false;

  constructor(timing: Timing, ping: () => Promise<unknown>, onSilence: () => void) {
    this.#timing = timing;
    this.#ping = ping;
    this.#onSilence = onSilence;
    this.#interval = setInterval(() => this.#beat(), timing.pingEveryMs);
    this.#silence = new AwakeTimer(timing.silenceMs, onSilence, { isRough: true });
  }

  /** Notes that a request was sent. It stands in for the next ping, so an idle worker is woken less often. */
  asked(): void {
    this.#hasAsked = true;
  }

  heard(): void {
    this.#silence.reset();
    this.#probe?.cancel();
    this.#probe = undefined;
  }

  /** Pings now, and takes the connection for dead if no answer comes within one ping interval. */
  probe(): void {
    this.#probe ??= new AwakeTimer(this.#timing.pingEveryMs, this.#onSilence);
    this.#ask();
  }

  stop(): void {
    clearInterval(this.#interval);
    this.#silence.cancel();
    this.#probe?.cancel();
  }

  #beat(): void {
    if (!this.#hasAsked) this.#ask();
    this.#hasAsked = false;
  }

  #ask(): void {
    if (this.#awaitingAnswer) return;
    this.#awaitingAnswer = true;
    const answered = (): void => void (this.#awaitingAnswer = false);
    this.#ping().then(answered, answered);
  }
}
