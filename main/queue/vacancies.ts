import type { Build } from '../store/builds/builds.ts';
import type { Part } from '../store/builds/splits.ts';

/** A running build whose split step could use more machines. */
export interface Vacancy {
  readonly build: Build;
  /** How many more machines the split step could use now. */
  places(): number;
  admits(machine: string): boolean;
  /** Called with a part that has been recorded, and holds its slot, folder and worker's locks. */
  onJoined(part: Part): void;
  /** Called after each round, with the parts that should leave when they can, and why. It replaces the last call. */
  onWanted(reasons: ReadonlyMap<number, string>): void;
}

/** Where split steps ask the dispatcher for machines. */
export class Vacancies {
  private readonly open = new Set<Vacancy>();

  constructor(readonly onChanged: () => void) {}

  all(): Vacancy[] {
    return [...this.open];
  }

  add(vacancy: Vacancy): void {
    this.open.add(vacancy);
    this.onChanged();
  }

  remove(vacancy: Vacancy): void {
    if (this.open.delete(vacancy)) this.onChanged();
  }
}
