import { isIPv6 } from 'node:net';
import { UserError } from '../errors/user-error.ts';
import { inWords } from '../text/durations.ts';

const WINDOW_MS = 10 * 60_000;

/** Failures allowed in the window. The limit for one name from one network is the lowest, so that a stranger's guesses do not lock the user out elsewhere. */
const LIMITS = { pair: 5, network: 30, name: 100 };

export class Throttled extends UserError {
  constructor(readonly seconds: number) {
    super('forbidden', `Too many sign-ins have failed. Try again in ${inWords(seconds * 1000)}.`);
  }
}

interface Attempt {
  readonly name: string;
  readonly network: string;
  readonly time: number;
}

/** Limits wrong passwords. An attempt counts from its start, so that many at once gain nothing. */
export class Throttle {
  /** Oldest first. */
  private readonly attempts = new Set<Attempt>();

  check(name: string, address: string, now: number): void {
    // An attempt in the future is from before the clock was set back, and would block until it caught up.
    for (const attempt of this.attempts)
      if (Math.abs(now - attempt.time) >= WINDOW_MS) this.attempts.delete(attempt);
    const asked = attemptOf(name, address, now);
    const ofName = [...this.attempts].filter((attempt) => attempt.name === asked.name);
    const isNear = ({ network }: Attempt): boolean => network === asked.network;
    const blocking = [
      ofName.filter(isNear).at(-LIMITS.pair),
      [...this.attempts].filter(isNear).at(-LIMITS.network),
      ofName.at(-LIMITS.name),
    ].flatMap((attempt) => attempt?.time ?? []);
    if (blocking.length > 0) throw new Throttled(Math.ceil((Math.max(...blocking) + WINDOW_MS - now) / 1000));
  }

  /** Counts an attempt. Gives a function that takes it back, for when the password turns out right. */
  count(name: string, address: string, now: number): () => void {
    const attempt = attemptOf(name, address, now);
    this.attempts.add(attempt);
    return () => this.attempts.delete(attempt);
  }
}

function attemptOf(name: string, address: string, time: number): Attempt {
  return { name: name.toLowerCase(), network: networkOf(address), time };
}

/** Whoever has one IPv6 address has the whole /64. */
function networkOf(address: string): string {
  if (!isIPv6(address)) return address;
  const [head = [], tail = []] = address.split('::').map((half) => half.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return groups
    .slice(0, 4)
    .map((group) => parseInt(group, 16))
    .join(':');
}
