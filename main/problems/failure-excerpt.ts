import { checkoutFolderOf, repositoryPaths } from '../model/source/repository-paths.ts';
import type { DiagnosticView } from '../model/views/results/findings.ts';
import { MAIN_LOG } from '../sdk/log-names.ts';
import type { Slices } from '../store/history.ts';
import { readRowsInSlices } from '../store/logs/read-rows.ts';
import type { Store } from '../store/store.ts';
import { withoutEscapes } from '../text/escapes.ts';
import type { Failure } from './evidence.ts';

type Tables = Pick<Store, 'builds' | 'findings' | 'logs' | 'stepEnvironments'>;

interface Excerpt {
  readonly lines: string[];
  readonly row: number | null;
}

const MAX_LINES = 12;
const MAX_LINE_LENGTH = 300;
const ROWS_SEARCHED = 200;
const ROWS_OF_LEAD = 2;
/** Frames of Node and of its packages, which would crowd out the project's own. */
const LIBRARY_FRAME = /^\s*(?:at|\u276f) .*(?:\bnode:|node_modules[\\/]|\(<anonymous>\)|\(index \d+\))/;
const ERROR_LINE =
  /(?<!\b(?:0|no) )\b(?:error|fatal|fail(?:ed|ure)?|panic(?:ked)?|exception|traceback|not found)\b/i;

/** The few lines of a failure's output that a person would look for first. */
export function* failureExcerpt(store: Tables, failure: Failure): Slices<Excerpt> {
  const { lines, row } = yield* excerptOf(store, failure);
  const inRepository = repositoryPathsOf(store, failure.record);
  return {
    lines: lines
      .slice(0, MAX_LINES)
      .map((line) => inRepository(withoutEscapes(line)).slice(0, MAX_LINE_LENGTH)),
    row,
  };
}

/** Gives a function that turns the worker's paths in a step's output into paths in the repository. */
export function repositoryPathsOf(
  store: Pick<Store, 'builds' | 'stepEnvironments'>,
  { id, build }: { id: number; build: number },
): (text: string) => string {
  return repositoryPaths(
    checkoutFolderOf(store.builds.definition(build)),
    store.stepEnvironments.find(id)?.folder,
  );
}

function* excerptOf(store: Tables, { record, result, message }: Failure): Slices<Excerpt> {
  if (result) {
    const output = store.findings.test(record.build, result.id)?.output ?? '';
    const text = output.includes(message) ? output : `${message}\n${output}`;
    const lines = text.split(/\r?\n/).filter((line) => line.trim() !== '' && !LIBRARY_FRAME.test(line));
    return { lines: aroundError(lines, message), row: result.row };
  }
  const errors = store.findings
    .diagnostics(record.build, record.name, 0, MAX_LINES)
    .filter(({ severity }) => severity === 'error');
  if (errors[0]) return { lines: errors.map(asLine), row: errors[0].row };

  const log = store.logs.ofStep(record.id).find(({ name }) => name === MAIN_LOG);
  if (!log || log.deleted) return { lines: [], row: null };
  const from = Math.max(log.rows - ROWS_SEARCHED, 0);
  const rows = (yield* readRowsInSlices(store.logs, log.id, from, ROWS_SEARCHED))
    .map(({ stream, text }, index) => ({ stream, text: withoutEscapes(text), row: from + index }))
    .filter(({ stream, text }) => stream !== 'header' && text.trim() !== '');
  const shown = rows.slice(startOf(rows.map(({ text }) => text)));
  return { lines: shown.map(({ text }) => text), row: shown[0]?.row ?? null };
}

/** A test's output often ends in a long stack, so with no error line its beginning is shown. */
function aroundError(lines: string[], message: string): string[] {
  const [gist = ''] = message.split('\n', 1);
  const at = lines.findIndex((line) => (gist ? line.includes(gist) : ERROR_LINE.test(line)));
  return lines.slice(Math.max(Math.min(at - MAX_LINES / 2, lines.length - MAX_LINES), 0));
}

/** Just before the first error line, or else near the end. */
function startOf(lines: string[]): number {
  const error = lines.findIndex((line) => ERROR_LINE.test(line));
  const tail = lines.length - MAX_LINES;
  return Math.max(error < 0 ? tail : Math.min(error - ROWS_OF_LEAD, tail), 0);
}

function asLine({ file, line, column, message }: DiagnosticView): string {
  const place = [file, line, column].filter((part) => part !== null).join(':');
  return place ? `${place}: ${message}` : message;
}
