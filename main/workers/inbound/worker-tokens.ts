import type { Setting } from '../../store/settings.ts';
import { digestOf } from '../../store/digest.ts';
import { newSecret } from '../../users/new-secret.ts';

const PREFIX = 'hrw_';

type Entry = [worker: string, token: string];

/** The token of each inbound worker. It opens nothing but that worker's connection. */
export class WorkerTokens {
  constructor(private readonly setting: Setting<Entry[]>) {}

  /** A worker's token, which is made when it is first asked for. */
  of(worker: string): string {
    return this.entries.find(([name]) => name === worker)?.[1] ?? this.renew(worker);
  }

  renew(worker: string): string {
    const token = PREFIX + newSecret();
    this.setting.set([...this.entries.filter(([name]) => name !== worker), [worker, token]]);
    return token;
  }

  /** Finds a token's worker. It compares digests, so that its timing reveals nothing of a token. */
  holderOf(token: string): string | undefined {
    const digest = digestOf(token);
    return this.entries.find(([, own]) => digestOf(own) === digest)?.[0];
  }

  holders(): string[] {
    return this.entries.map(([name]) => name);
  }

  keepOnly(isWanted: (worker: string) => boolean): void {
    const kept = this.entries.filter(([name]) => isWanted(name));
    if (kept.length < this.entries.length) this.setting.set(kept);
  }

  private get entries(): Entry[] {
    return this.setting.get() ?? [];
  }
}
