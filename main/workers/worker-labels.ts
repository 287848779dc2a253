import { isDeepStrictEqual } from 'node:util';
import type { WorkerDefinition } from '../model/farm.ts';
import { hasLabels, platformLabels } from '../model/labels.ts';
import { workerOf } from '../model/machine-name.ts';
import { digestOf } from '../store/digest.ts';
import type { Setting, Settings } from '../store/settings.ts';
import type { WorkerPool } from './worker-pool.ts';

interface Deps {
  readonly settings: Settings;
  readonly pool: Pick<WorkerPool, 'status'>;
  definitionOf(worker: string): WorkerDefinition | undefined;
  /** A worker turned out to be of another platform than was known. */
  onChange(): void;
}

type Platform = readonly string[];

interface Remembered {
  /** A digest of how the worker was reached. With other settings it may be another machine. */
  readonly access: string;
  /** There may be several platforms, since the instances of an on-demand worker can differ. */
  readonly platforms: readonly Platform[];
}

const MAX_PLATFORMS = 8;

/** Knows the workers' labels: those of farm.yaml, and those from their agents, which it remembers while they are away. */
export class WorkerLabels {
  private readonly platforms = new WeakMap<WorkerDefinition, readonly Platform[]>();

  constructor(private readonly deps: Deps) {}

  of(worker: WorkerDefinition): string[] {
    return [...new Set([...worker.labels, ...this.platformsOf(worker).flat()])];
  }

  /** Whether a worker, or one of its instances, has the labels. One that was never seen is given the benefit of the doubt. */
  fits(machine: string, requires: readonly string[] = []): boolean {
    const worker = this.deps.definitionOf(workerOf(machine));
    if (!worker || requires.length === 0) return worker !== undefined;
    const present = this.presentPlatformOf(machine);
    const platforms = present ? [present] : this.platformsOf(worker);
    if (platforms.length === 0) return hasLabels(requires, worker.labels);
    return platforms.some((platform) => hasLabels(requires, worker.labels, platform));
  }

  onMachineChanged(machine: string): void {
    const [worker, platform] = [this.deps.definitionOf(workerOf(machine)), this.presentPlatformOf(machine)];
    if (!worker || !platform) return;
    const known = this.platformsOf(worker);
    if (known.some((each) => isDeepStrictEqual(each, platform))) return;
    const platforms = [...(worker.scaling ? known : []), platform].slice(-MAX_PLATFORMS);
    this.platforms.set(worker, platforms);
    this.stored(worker).set({ access: accessOf(worker), platforms });
    this.deps.onChange();
  }

  private presentPlatformOf(machine: string): Platform | undefined {
    const status = this.deps.pool.status(machine);
    return status?.state === 'online' ? platformLabels(status.facts) : undefined;
  }

  private platformsOf(worker: WorkerDefinition): readonly Platform[] {
    let platforms = this.platforms.get(worker);
    if (!platforms) {
      const remembered = this.stored(worker).get();
      platforms = remembered?.access === accessOf(worker) ? remembered.platforms : [];
      this.platforms.set(worker, platforms);
    }
    return platforms;
  }

  private stored({ name }: WorkerDefinition): Setting<Remembered> {
    return this.deps.settings.of(`platforms/${name}`);
  }
}

function accessOf({ type, options }: WorkerDefinition): string {
  return digestOf(JSON.stringify([type, options]));
}
