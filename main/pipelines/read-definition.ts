import { locateTask } from '../config/yaml/yaml-tasks.ts';
import { UserError } from '../errors/user-error.ts';
import { decode } from '../files/encoding.ts';
import type { BuilderDefinition, Farm } from '../model/farm.ts';
import { nameInFarm } from '../model/pipeline.ts';
import type { DefinitionView } from '../model/views/builds/builder.ts';
import type { CommitReader } from './commit-reader.ts';
import type { BuilderListing } from './listing.ts';

interface Deps {
  readonly commitReader: Pick<CommitReader, 'repository'>;
  readonly listing: Pick<BuilderListing, 'originOf'>;
  farm(): Farm;
}

/** A listed builder's entry, as it is written in the commit that it was read from. */
export async function readDefinition(
  deps: Deps,
  { name, group, pipeline }: BuilderDefinition,
): Promise<DefinitionView> {
  const origin = deps.listing.originOf(name);
  if (!pipeline || !origin)
    throw new UserError('missing', `${name} is defined in farm.yaml, and not by a repository.`);
  const { repository, branch, revision } = origin;
  const globs = deps.farm().repositories.get(repository)?.pipeline?.files ?? [];
  const files = await deps.commitReader.repository(repository).files?.({ branch, revision }, globs);
  // A job of another repository's workflow is shown by the job that calls it.
  const levels = pipeline.job ? [...pipeline.job.calls, pipeline.job] : [];
  const job = levels.findLast((level) => files?.some(({ path }) => path === level.file));
  const file = files?.find(({ path }) => path === (job ?? pipeline).file);
  if (!file)
    throw new UserError('missing', `${pipeline.file} is not among the files of the pipeline any more.`);

  const { text } = decode(await file.read());
  const entry = (group ?? name).slice(nameInFarm(repository, '').length);
  const [place] = await locateTask.run(file.path, text, [
    { path: ['builders', entry], part: 'key', message: '' },
  ]);
  const line = job?.line ?? place?.line ?? 1;
  return { repository, branch, revision, file: file.path, line, text: blockAt(text, line) };
}

/** A line and the more deeply indented lines below it, with the first line's indentation removed. */
function blockAt(text: string, line: number): string {
  const lines = text.split(/\r?\n/).slice(line - 1);
  const indentOf = (each = ''): number => each.search(/\S|$/);
  const margin = indentOf(lines[0]);
  const isOutside = (each: string, index: number): boolean =>
    index > 0 && indentOf(each) <= margin && !/^\s*($|#|[\]}])/.test(each);
  const end = lines.findIndex(isOutside);
  const block = lines.slice(0, end < 0 ? undefined : end);
  // Comments at the end are about the next entry.
  const last = block.findLastIndex((each) => !/^\s*($|#)/.test(each));
  return block
    .slice(0, last + 1)
    .map((each) => each.slice(Math.min(margin, indentOf(each))))
    .join('\n');
}
