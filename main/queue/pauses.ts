import type { Announce } from '../model/events.ts';
import type { Setting, Settings } from '../store/settings.ts';

export type WorkerPause = 'paused' | 'drained';

interface Stored {
  farm: boolean;
  builders: string[];
  workers: [string, WorkerPause][];
}

/** What the user has paused. Running builds finish, and requests wait. */
export class Pauses {
  private readonly setting: Setting<Stored>;
  private farm: boolean;
  private readonly builders: Set<string>;
  private readonly workers: Map<string, WorkerPause>;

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

  ofWorker(name: string): WorkerPause | null {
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

  pauseWorker(name: string, pause: WorkerPause | null): void {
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
