import { posix } from 'node:path';
import type { Glob } from '../../../../agent/protocol/file-search.ts';
import type { TreeEntry } from '../../../../agent/protocol/file-tree.ts';
import { globTester } from '../../../../agent/protocol/glob-expression.ts';
import { UserError } from '../../../errors/user-error.ts';
import { toFileSearch } from '../../../patterns/globs.ts';
import type { StepOutcome } from '../../../sdk/step.ts';
import { outcomeOfTransfer } from '../../../steps/transfer-options.ts';
import { isPlainPath } from '../../../text/plain-path.ts';
import { ownArtifacts } from '../../files/artifact-end.ts';
import type { Origin } from '../../files/ends.ts';
import { ANY_DEPTH, orBelow } from '../../files/selection.ts';
import { DEFAULT_UPLOAD_BYTES } from '../../files/step-files.ts';
import { runTransfer } from '../../files/transfer.ts';
import { runtimeOf } from '../../step/step-api.ts';
import { absolutePath, reachablePath, workerFiles } from '../uses/job-paths.ts';
import { artifactIdOf, artifactsOfRun } from './run-artifacts.ts';
import type { ServedStep } from './served-step.ts';

/** A file to upload, whose `path` is its path in the artifact. The transfer passes the same entry back to `read`. */
interface Match extends TreeEntry {
  /** The file's path on the worker. */
  readonly source: string;
}

export async function uploadArtifact(served: ServedStep): Promise<StepOutcome> {
  const { run } = served;
  const { step, context } = run;
  const runtime = runtimeOf(step);
  const name = served.required('name');
  if (!isPlainPath(name) || name.includes('/'))
    throw new UserError('failed', `${JSON.stringify(name)} cannot name an artifact. Leave out its slashes.`);
  const origin = matchingFiles(served);

  const hasFiles = await step.once('look for files', async () => {
    for await (const entry of origin.list({ root: '.', wanted: '', depth: 0 })) return Boolean(entry);
    return false;
  });
  if (!hasFiles) {
    const message = `No file matches ${served.lines('path').join(', ')}, so there is no artifact "${name}".`;
    if (served.text('if-no-files-found') === 'error') throw new UserError('failed', message);
    step.note(message);
    return { result: 'success', text: 'no files' };
  }

  await step.once('claim the name', async () => {
    // Before version 4, uploads of one name add up.
    if (served.version < 4 || !artifactsOfRun(run).some(([each]) => each === name)) return;
    if (!served.flag('overwrite'))
      throw new UserError(
        'failed',
        `This run has an artifact "${name}" already. Choose another name, or set "overwrite: true".`,
      );
    await context.store.artifacts.removeFolder(context.build.id, name);
  });
  const transfer = { src: ['.'], dest: `${name}/`, maxSize: DEFAULT_UPLOAD_BYTES };
  const sent = await runTransfer(
    runtime,
    transfer,
    origin,
    ownArtifacts(context, runtime.record.id, step.signal),
  );
  served.setOutputs({ 'artifact-id': artifactIdOf(name) });
  return outcomeOfTransfer(sent);
}

/**
 * The files that the input `path` matches. As on GitHub, their paths start at the deepest folder that all of its
 * globs share.
 */
function matchingFiles(served: ServedStep): Origin {
  const { run } = served;
  served.required('path');
  const globs = served
    .lines('path')
    .map((line) =>
      line.startsWith('!') ? `!${reachablePath(run, line.slice(1))}` : reachablePath(run, line),
    );
  const { include, exclude, written } = toFileSearch(globs);
  const exclusions = exclude.map((source) => globTester(orBelow(source), written));
  const files = workerFiles(run);
  const top = commonFolder(include.map(({ base }) => absolutePath(run, base)));

  async function* matchesOf({ base, pattern, depth }: Glob): AsyncGenerator<Match> {
    const query = {
      root: base,
      wanted: pattern && `^(?=.)${orBelow(pattern)}`,
      depth: depth ?? ANY_DEPTH,
      glob: written,
    };
    for await (const entry of files.list(query)) {
      const path = posix.join(base, entry.path);
      const isHidden = /(^|\/)\./.test(posix.join(posix.basename(base), entry.path));
      if (entry.kind === 'folder' || exclusions.some((isExcluded) => isExcluded(path))) continue;
      if (isHidden && !served.flag('include-hidden-files')) continue;
      const name = absolutePath(run, path).slice(top.length).replace(/^\//, '') || posix.basename(top);
      yield { ...entry, path: name, source: path };
    }
  }
  return {
    where: files.where,
    async *list() {
      for (const glob of include) yield* matchesOf(glob);
    },
    read: (_, entry) => files.read((entry as Match).source, entry),
  };
}

function commonFolder([first = '', ...others]: readonly string[]): string {
  const names = first.split('/');
  const differs = (name: string, index: number): boolean =>
    others.some((other) => other.split('/')[index] !== name);
  const end = names.findIndex(differs);
  return end < 0 ? first : names.slice(0, end).join('/') || '/';
}
