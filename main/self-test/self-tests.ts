import { UserError } from '../errors/user-error.ts';
import type { WorkerDefinition } from '../model/farm.ts';
import type { SelfTestView } from '../model/views/workers/self-test.ts';
import type { WorkerPool } from '../workers/worker-pool.ts';
import type { SelfTest } from './self-test.ts';

interface Deps {
  readonly pool: Pick<WorkerPool, 'lease' | 'status' | 'inspect' | 'cut'>;
  /** How long each check may take. */
  readonly limitMs?: number;
  /** The machine that stands for a worker, which for an on-demand worker is one of its instances. */
  machineFor(worker: string): string;
  onEnd(): void;
}

const CHECK_LIMIT_MS = 60_000;

/** The self-tests that are running, and each worker's latest report. They last only as long as the master. */
export class SelfTests {
  private readonly latest = new Map<string, SelfTest>();
  /** The tests that are running, by the name of their machine. */
  private readonly running = new Map<string, { commands: Set<string>; done: Promise<void> }>();
  private readonly closing = new AbortController();

  constructor(private readonly deps: Deps) {}

  /** Starts a worker's self-test, unless one is running. `versions` are the master's, for the report. */
  async start(
    { name, type, scaling }: Pick<WorkerDefinition, 'name' | 'type' | 'scaling'>,
    versions: Record<string, string>,
  ): Promise<SelfTestView> {
    const { SelfTest } = await import('./self-test.ts');
    const { pool, limitMs = CHECK_LIMIT_MS } = this.deps;
    const earlier = this.latest.get(name)?.view;
    if (earlier?.state === 'running') return earlier;

    const machine = this.deps.machineFor(name);
    const lease = pool.lease(machine);
    if (!lease) {
      const obstacle = scaling ? 'has no instance online. Start one' : 'is drained. Resume it';
      throw new UserError('conflict', `"${name}" ${obstacle}, and run the self-test again.`);
    }
    const commands = new Set<string>();
    const test = new SelfTest({
      ...{ machine, commands, versions, limitMs },
      worker: lease.worker,
      transport: type,
      closing: this.closing.signal,
      cut: () => pool.cut(machine),
      status: () => pool.status(machine),
      inventory: () => pool.inspect(machine, 'inventory'),
    });
    const done = test.run().finally(() => {
      this.running.delete(machine);
      lease.release();
      this.deps.onEnd();
    });
    this.latest.set(name, test);
    this.running.set(machine, { commands, done });
    return test.view;
  }

  report(worker: string): SelfTestView {
    const test = this.latest.get(worker);
    if (test) return test.view;
    throw new UserError('missing', `"${worker}" has had no self-test since the master started.`);
  }

  isTesting(machine: string): boolean {
    return this.running.has(machine);
  }

  commandsOn(machine: string): string[] {
    return [...(this.running.get(machine)?.commands ?? [])];
  }

  async close(): Promise<void> {
    this.closing.abort(new Error('the master is quitting'));
    await Promise.all([...this.running.values()].map(({ done }) => done));
  }
}
