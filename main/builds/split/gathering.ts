import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { Readable } from 'node:stream';
import { UserError } from '../../errors/user-error.ts';
import { machineOf } from '../../model/machine-name.ts';
import { matcher } from '../../patterns/globs.ts';
import type { Command, CommandOutcome, Step } from '../../sdk/step.ts';
import type { Batch } from '../../store/builds/splits.ts';
import type { StepRecord } from '../../store/builds/steps.ts';
import { workerEnd } from '../files/worker-end.ts';
import { writeWhole } from '../files/write-whole.ts';
import type { StepContext } from '../step/run-step.ts';

// The steps after a split step run on one machine. Files that batches write for those steps are collected on the
// master, and then sent to that machine.

type Context = Pick<StepContext, 'home' | 'build' | 'definition'>;

/** Takes the files that one batch's commands write, and that later steps want. */
export class Gatherer {
  /** The paths are relative to the builder's folder. */
  readonly paths: string[] = [];

  constructor(
    private readonly context: Context,
    private readonly record: StepRecord,
    private readonly step: Step,
  ) {}

  async around<Outcome extends CommandOutcome>(
    command: Command,
    run: (command: Command) => Promise<Outcome>,
  ): Promise<Outcome> {
    const { collect = [], workdir = 'build' } = command;
    const globs = this.globsFrom(workdir);
    if (globs.length === 0) return run(command);
    const outcome = await run({ ...command, collect: [...collect, ...globs] });

    const isWanted = matcher(globs);
    for (const file of outcome.files) {
      if (file.state === 'stale' || posix.normalize(file.path) !== file.path || !isWanted(file.path))
        continue;
      if (file.state === 'too large')
        throw new UserError(
          'failed',
          `${file.path} is beyond the 50,000 files and 256 MiB that a batch can hand on.`,
        );
      const kept = keptFile(
        this.context,
        this.record.id,
        this.paths.push(posix.join(workdir, file.path)) - 1,
      );
      const open = (): Readable => Readable.from(file.read(), { objectMode: false });
      await writeWhole(kept, open, { drafts: this.context.home.drafts, signal: this.step.signal });
    }
    const isAsked = matcher(collect.map((glob) => posix.normalize(glob)));
    const files = outcome.files.filter(
      ({ path }) => !isWanted(path) || (collect.length > 0 && isAsked(path)),
    );
    return { ...outcome, files };
  }

  private globsFrom(workdir: string): string[] {
    const [own, ...later] = this.context.definition.steps.slice(this.record.position);
    const uploaded = later
      .filter(({ type }) => type === 'upload')
      .flatMap(({ options }) => {
        const { src, workdir: from = 'build' } = options as { src: unknown; workdir?: string };
        return [src].flat().flatMap((glob) => this.filled(posix.join(from, String(glob))));
      })
      .map((path) => posix.relative(workdir, path));
    const named = (own?.split?.gather ?? []).map((glob) => posix.normalize(this.step.fill(glob)));
    // A glob that names a folder also matches everything in that folder.
    return [...named, ...uploaded].flatMap((glob) => [glob, posix.join(glob, '**')]).filter(Boolean);
  }

  /**
   * Fills a later step's glob, or returns nothing if it needs a property that is not set yet. A batch cannot have
   * written such a file.
   */
  private filled(template: string): string[] {
    try {
      return [this.step.fill(template)];
    } catch (error) {
      if (error instanceof UserError) return [];
      throw error;
    }
  }
}

/** Puts on the build's machine what the others wrote. Where several batches wrote one path, the last of them wins. */
export async function deliver(
  context: StepContext,
  batches: readonly Batch[],
  signal: AbortSignal,
): Promise<void> {
  const writers = new Map(
    batches.flatMap((batch) => batch.report.gathered.map((path, index) => [path, { batch, index }] as const)),
  );
  const worker = workerEnd(context, context.worker, signal, '.');
  for (const [name, { batch, index }] of writers) {
    if (machineOf(batch) === machineOf(context.build)) continue;
    await worker.putFile(
      { place: '.', name },
      () => createReadStream(keptFile(context, batch.record.id, index)),
      {},
    );
  }
}

export function discardGathered(context: Context): Promise<void> {
  return rm(folderOf(context), { recursive: true, force: true });
}

function folderOf({ home, build }: Context): string {
  return join(home.gathered, String(build.id));
}

function keptFile(context: Context, batch: number, index: number): string {
  return join(folderOf(context), `${batch}-${index}`);
}
