import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Background, Launcher } from '../processes/launcher.ts';

/** What the steps of a workflow's job leave for its later steps. */
export interface Job {
  /** The values to mask. The master sends them with each command too, but may have missed those of a stopped step. */
  readonly masks: Set<string>;
  /** True once the job has asked for more masks than it may have. None of its output is safe to show then. */
  hasUnmaskedValue: boolean;
  /** Lets what a step left running go on until the job ends. `mark` is that of the step's command. */
  adopt(background: Background, mark: string): void;
}

interface Entry {
  readonly job: Job;
  readonly backgrounds: Set<Background>;
}

/** Holds the workflow jobs that have run a step here, until the master asks to forget them. */
export class JobTable {
  /**
   * Has a file for each step that left processes running, named by the step's mark, so that a later daemon can end
   * them.
   */
  readonly #folder: string;
  readonly #onEnd: () => void;
  readonly #entries = new Map<string, Entry>();

  constructor(folder: string, launcher: Pick<Launcher, 'endOrphans'>, onEnd: () => void) {
    this.#folder = folder;
    this.#onEnd = onEnd;
    mkdirSync(folder, { recursive: true });
    for (const mark of readdirSync(folder))
      launcher
        .endOrphans(mark)
        .then(() => this.#unrecord(mark))
        .catch(console.error);
  }

  /** How many jobs have processes in the background. */
  get running(): number {
    return [...this.#entries.values()].filter(({ backgrounds }) => backgrounds.size > 0).length;
  }

  get(id: string): Job {
    const entry = this.#entries.get(id) ?? this.#create();
    this.#entries.set(id, entry);
    return entry.job;
  }

  async end(id: string): Promise<void> {
    const backgrounds = [...(this.#entries.get(id)?.backgrounds ?? [])];
    await Promise.all(backgrounds.map((background) => background.kill()));
    this.#entries.delete(id);
  }

  async endAllBut(ids: readonly string[]): Promise<void> {
    const unwanted = [...this.#entries.keys()].filter((id) => !ids.includes(id));
    await Promise.all(unwanted.map((id) => this.end(id)));
  }

  #create(): Entry {
    const backgrounds = new Set<Background>();
    const adopt = (background: Background, mark: string): void => {
      backgrounds.add(background);
      background.ended
        .then(() => {
          backgrounds.delete(background);
          this.#unrecord(mark);
          this.#onEnd();
        })
        .catch(console.error);
      writeFileSync(join(this.#folder, mark), '');
    };
    return { job: { masks: new Set(), hasUnmaskedValue: false, adopt }, backgrounds };
  }

  #unrecord(mark: string): void {
    rmSync(join(this.#folder, mark), { force: true });
  }
}
