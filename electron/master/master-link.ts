import { setTimeout as delay } from 'node:timers/promises';
import { Client } from '../../main/client/client.ts';
import { findMaster } from '../../main/client/find-master.ts';
import { HomeInUse, type Master, type MasterOptions, startMaster } from '../../main/master.ts';
import type { BuildBrief } from '../../main/model/views/builds/build.ts';
import { adoptLoginPath } from '../platform/login-path.ts';

const ATTEMPTS = 40;
const RETRY_MS = 250;

/** The home's master: another process's if there is one, and otherwise the app's own. */
export class MasterLink {
  private own: Master | undefined;
  private reaching: Promise<Client> | undefined;

  constructor(
    private readonly options: MasterOptions,
    /** Called when the app's own master has ended, whoever asked for that. */
    private readonly onShutDown: () => void,
  ) {}

  /** Finds the running master. It starts none, since a headless master that is down may only be restarting. */
  async find(): Promise<Client | undefined> {
    const contact = this.own ?? (await findMaster(this.options.home));
    return contact && new Client(contact);
  }

  /** Finds the running master, or starts one in the app if there is none. */
  reach(): Promise<Client> {
    return (this.reaching ??= this.findOrStart().finally(() => (this.reaching = undefined)));
  }

  /** The running builds that would lose their master if the app quit. */
  async ownBuilds(): Promise<BuildBrief[]> {
    if (!this.own) return [];
    const { items } = await new Client(this.own).get('/builders');
    return items.flatMap(({ running }) => running);
  }

  probe(): void {
    this.own?.probe();
  }

  report(error: unknown): void {
    if (this.own) this.own.report(error);
    else console.error(error);
  }

  /** Closes the app's own master. The master of another process keeps running. */
  async close(): Promise<void> {
    await this.reaching?.catch(() => undefined);
    await this.own?.close();
  }

  private async findOrStart(): Promise<Client> {
    for (let attempt = 1; ; attempt++) {
      try {
        return (await this.find()) ?? (await this.start());
      } catch (error) {
        // A master that is starting or stopping owns the home, but does not answer.
        if (!(error instanceof HomeInUse) || attempt === ATTEMPTS) throw error;
        await delay(RETRY_MS);
      }
    }
  }

  private async start(): Promise<Client> {
    await adoptLoginPath();
    this.own = await startMaster(this.options);
    void this.own.closed.then(this.onShutDown);
    return new Client(this.own);
  }
}
