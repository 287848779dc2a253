import type { Announce } from '../model/events.ts';
import type { Setting, Settings } from '../store/settings.ts';

export type WorkerHold = 'paused' | 'drained';

interface Stored {
  farm: boolean;
  builders: string[];
  workers: [string, WorkerHold][];
}

/** What the user has paused. Running builds finish, and requests wait. */
export class Pauses {
  private readonly setting: Setting<Stored>;
  private farm: boolean;
  private readonly builders: Set<string>;
  private readonly workers: Map<string, WorkerHold>;

  constructor(
    settings: Settings,
    private readonly announce: Announce,
    private readonly onChange: () => void,
  ) {
    this.setting = settings.of('holds');
    const stored = this.setting.get();
    this.farm = stored?.farm ?? false;
    this.builders = new Set(stored?.builders);
    this.workers = new Map(stored?.workers);
  }

  isFarmPaused(): boolean {
    return this.farm;
  }

  isBuilderPaused(name: string): boolean {
    return this.builders.has(name);
  }

  ofWorker(name: string): WorkerHold | null {
    return this.workers.get(name) ?? null;
  }

  pauseFarm(isPaused: boolean): void {
    this.farm = isPaused;
    this.save();
    this.announce({ type: 'farm' });
  }

  pauseBuilder(name: string, isPaused: boolean): void {
    if (isPaused) this.builders.add(name);
    else this.builders.delete(name);
    this.save();
    this.announce({ type: 'builder', name });
  }

  holdWorker(name: string, pause: WorkerHold | null): void {
    if (pause) this.workers.set(name, pause);
    else this.workers.delete(name);
    this.save();
    this.announce({ type: 'worker', name });
  }

  private save(): void {
    this.setting.set({ farm: this.farm, builders: [...this.builders], workers: [...this.workers] });
    this.onChange();
  }
}
