import { posix } from 'node:path';
import { TimeSlice } from '../../../../agent/protocol/time-slice.ts';
import type { BuildSetup, BuildWorkers, WithStore } from '../../context.ts';
import { findPlace, type Mentions } from './find-place.ts';
import { checkoutFolderOf } from '../../../model/source/repository-paths.ts';
import { literalPattern } from '../../../patterns/literal-pattern.ts';

export type LocateContext = BuildSetup &
  Pick<BuildWorkers, 'worker'> &
  WithStore<'findings' | 'stepEnvironments' | 'replayable'>;

const MAX_NAMES = 1000;
const MAX_FILES = 10_000;
const MAX_NAMESAKES = 500;
/** Finding a test's file is only a convenience, so the step waits no longer than this for an offline worker. */
const TIME_LIMIT_MS = 30_000;
const THIRD_PARTY = ['.git', 'node_modules', 'site-packages'];

/**
 * Stores the file and line of each of a step's failed tests. `failures` is keyed by the id of the test's row. Test
 * runners print paths relative to any folder, and paths of libraries too, so each is checked against the files of
 * the checkout. Like all findings, this is not journalled.
 */
export async function locateFailures(
  context: LocateContext,
  step: number,
  failures: ReadonlyMap<number, Mentions>,
  signal: AbortSignal,
): Promise<void> {
  const { store, definition } = context;
  const slice = new TimeSlice();
  const names = new Set(
    [...failures.values()].flatMap(({ places }) => places.map(({ file }) => posix.basename(file))),
  );
  if (names.size === 0) return;
  const root = checkoutFolderOf(definition);
  const files = await filesNamed(context, root, [...names].slice(0, MAX_NAMES), signal);
  const workdir = store.stepEnvironments.find(step)?.folder.split(`/${root}/`)[1] ?? '.';
  for (const [id, mentions] of failures) {
    if (slice.isOver) await slice.next(signal);
    const place = findPlace(mentions, files, workdir);
    if (place) store.replayable(() => store.findings.setPlace(id, place));
  }
}

async function filesNamed(
  { worker }: LocateContext,
  root: string,
  names: readonly string[],
  signal: AbortSignal,
): Promise<Map<string, string[]>> {
  const files = new Map<string, string[]>(names.map((name) => [name, []]));
  const wanted = `(?:^|/)(?:${names.map(literalPattern).join('|')})$`;
  const query = { root, wanted, glob: 'the files of failed tests', depth: 100, skip: THIRD_PARTY };
  let count = 0;
  try {
    for await (const { path } of worker.list(
      query,
      AbortSignal.any([signal, AbortSignal.timeout(TIME_LIMIT_MS)]),
    )) {
      const namesakes = files.get(posix.basename(path));
      if (namesakes && namesakes.length < MAX_NAMESAKES) namesakes.push(path);
      if (++count >= MAX_FILES) break;
    }
  } catch {
    // The tests have failed either way, and are listed without a place.
    signal.throwIfAborted();
  }
  return files;
}
