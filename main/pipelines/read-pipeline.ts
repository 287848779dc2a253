import { sliced } from '../concurrency/sliced.ts';
import { encodingError } from '../config/load.ts';
import { decode } from '../files/encoding.ts';
import type { BuilderDefinition } from '../model/farm.ts';
import type { CommitFile } from '../model/pipeline.ts';
import type { ConfigError } from '../model/views/farm/farm.ts';
import {
  failedReading,
  fileError,
  type FileFormat,
  type FileReading,
  MAX_BUILDERS,
  MAX_FILE_BYTES,
  type ReadContext,
  type SecretUse,
} from './format.ts';
import { readGithubWorkflow } from './github-workflow.ts';
import { readHeadraceYaml } from './headrace-yaml/read.ts';

/** What the files of one commit define. With errors, they define nothing. */
export interface Pipeline {
  /** The paths that were read. A commit with none has no pipeline, which is no error. */
  readonly files: readonly string[];
  readonly builders: ReadonlyMap<string, BuilderDefinition>;
  readonly secrets: readonly SecretUse[];
  readonly errors: readonly ConfigError[];
}

const MAX_FILES = 100;
/**
 * The limit on all stored definitions together. They can be far larger than the files, since each builder of a
 * matrix is stored with all its steps. Those of curl's workflows take 4 MiB.
 */
const MAX_DEFINITION_BYTES = 6 * 1024 ** 2;
/**
 * The limit on pairs of a builder and one that it needs. A build set stores a row for each pair, in one turn of the
 * event loop.
 */
const MAX_NEEDS = 2500;
const MAX_SCHEDULES = 20;
const MAX_ERRORS = 101;

export async function readPipeline(files: readonly CommitFile[], context: ReadContext): Promise<Pipeline> {
  const paths = files.map(({ path }) => path);
  const failed = (errors: readonly ConfigError[]): Pipeline => {
    return { files: paths, builders: new Map(), secrets: [], errors: errors.slice(0, MAX_ERRORS) };
  };
  const extra = paths[MAX_FILES];
  if (extra !== undefined)
    return failed([
      fileError(extra, `the pipeline has more than the limit of ${MAX_FILES} files. Join some.`),
    ]);

  const builders = new Map<string, BuilderDefinition>();
  const secrets: SecretUse[] = [];
  const errors: ConfigError[] = [];
  const tally = new Tally();
  for (const file of files) {
    const reading = await readFile(file, context, files);
    errors.push(...reading.errors);
    secrets.push(...reading.secrets);
    for await (const builder of sliced(reading.builders)) {
      const message = tally.add(builder);
      if (message !== undefined) return failed([...errors, fileError(file.path, message)]);
      builders.set(builder.name, builder);
    }
  }
  return errors.length > 0 ? failed(errors) : { files: paths, builders, secrets, errors };
}

async function readFile(
  file: CommitFile,
  context: ReadContext,
  all: readonly CommitFile[],
): Promise<FileReading> {
  const { path, size, isLink } = file;
  const refused = (message: string): FileReading => failedReading([fileError(path, message)]);
  if (isLink) return refused('it is a symbolic link, which is not followed. Put the file itself here.');
  if (size > MAX_FILE_BYTES) return refused('it is larger than the limit of 512 KiB. Split it.');
  const decoded = decode(await file.read());
  const error = encodingError(path, decoded);
  const textOf = async (wanted: string): Promise<string | undefined> => {
    const other = all.find((each) => each.path === wanted && !each.isLink && each.size <= MAX_FILE_BYTES);
    return other && decode(await other.read()).text;
  };
  return error ? failedReading([error]) : formatOf(path)(path, decoded.text, context, textOf);
}

function formatOf(path: string): FileFormat {
  return path.split('/').includes('workflows') ? readGithubWorkflow : readHeadraceYaml;
}

/** Counts what all the files of a commit define. */
class Tally {
  /** By names in lower case, since a name is a folder, and Windows and macOS do not tell case apart. */
  private readonly files = new Map<string, string | undefined>();
  private readonly schedules = new Set<string>();
  private bytes = 0;
  private needs = 0;

  /** Gives what is wrong with adding the builder, if anything is. */
  add(builder: BuilderDefinition): string | undefined {
    const { name, pipeline } = builder;
    const owner = this.files.get(name.toLowerCase());
    if (owner !== undefined) return `the name "${name}" is taken, by a builder of ${owner}. Rename one.`;
    this.files.set(name.toLowerCase(), pipeline?.file);
    for (const cron of pipeline?.when.cron ?? []) this.schedules.add(cron);
    this.needs += builder.needs.length;
    this.bytes += JSON.stringify(builder).length;

    const over = (limit: string, remedy: string): string =>
      `with "${name}", the pipeline has more than the limit of ${limit}. ${remedy}.`;
    if (this.files.size > MAX_BUILDERS) return over(`${MAX_BUILDERS} builders`, 'Remove some');
    if (this.needs > MAX_NEEDS)
      return over(
        `${MAX_NEEDS} pairs of a builder and one that it needs`,
        'Let one builder stand between two matrices',
      );
    if (this.schedules.size > MAX_SCHEDULES) return over(`${MAX_SCHEDULES} schedules`, 'Share some');
    if (this.bytes <= MAX_DEFINITION_BYTES) return undefined;
    return over('6 MiB, counting the steps of each builder of a matrix', 'Move long commands into scripts');
  }
}
