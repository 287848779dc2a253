import { z } from 'zod';
import { buildParams, type Client } from '../../../client/client.ts';
import { noSuch } from '../../../errors/nearest-name.ts';
import { UserError } from '../../../errors/user-error.ts';
import { buildLabel } from '../../../model/build-label.ts';
import { isFailure } from '../../../model/result.ts';
import type { BuildDetail, StepView } from '../../../model/views/builds/build.ts';
import { MAIN_LOG } from '../../../sdk/log-names.ts';
import { clip } from '../../../text/clip.ts';
import { withoutEscapes } from '../../../text/escapes.ts';
import { buildFields, defineTool, MAX_ANSWER_LENGTH } from '../tool.ts';

const MAX_LINES = 200;
const MAX_LINE_LENGTH = 500;
/** The limit on the log text in an answer. It leaves space for the title and the closing line. */
const MAX_TEXT_LENGTH = MAX_ANSWER_LENGTH - 1000;

interface LogReader {
  readonly rows: number;
  /** Each line with its number. Rows are counted from 0, and lines from 1. */
  read(from: number, count: number): Promise<string[]>;
  /** At least `count` rows that have the text, if there are so many. */
  search(text: string, from: number, count: number): Promise<number[]>;
}

export const log = defineTool({
  description:
    "Reads a part of a step's log, with line numbers. By default it gives the end of the log of the first failed " +
    'step. Give "search" to list the lines that contain a text, and "from" to read on from a line.',
  input: z.strictObject({
    ...buildFields,
    step: z
      .string()
      .optional()
      .describe('By default the first that failed, or else the last that has a log.'),
    log: z.string().default(MAIN_LOG).describe('For a step with several logs.'),
    search: z.string().min(1).max(500).optional().describe('Plain text, in any case.'),
    from: z.int().min(1).optional().describe('The line at which to begin reading or searching.'),
    lines: z.int().min(1).max(MAX_LINES).default(40).describe('The most lines to give.'),
  }),
  isReadOnly: true,
  async run(client, { builder, number, search, from, lines, ...names }) {
    const build = await client.briefBuild({ builder, number });
    const step = chooseStep(build, names.step);
    const reader = readerOf(client, build, step, names.log);
    const title = `${buildLabel(build)}, step "${step.name}" (${step.result ?? step.state}), ${reader.rows} lines:`;
    const body =
      search !== undefined
        ? await matches(reader, search, (from ?? 1) - 1, lines)
        : await (from === undefined ? tail(reader, lines) : page(reader, from - 1, lines));
    return [title, ...body].join('\n');
  },
});

async function tail(reader: LogReader, count: number): Promise<string[]> {
  const lines = await reader.read(Math.max(reader.rows - count, 0), count);
  return fitting(lines.reverse()).reverse();
}

async function page(reader: LogReader, from: number, count: number): Promise<string[]> {
  const lines = fitting(await reader.read(from, count));
  const next = from + lines.length;
  return [...lines, next < reader.rows ? `To read on, give from: ${next + 1}.` : 'That is the end.'];
}

async function matches(reader: LogReader, text: string, from: number, count: number): Promise<string[]> {
  const rows = await reader.search(text, from, count + 1);
  const all: string[] = [];
  for (const row of rows.slice(0, count)) all.push(...(await reader.read(row, 1)));
  const lines = fitting(all);
  const next = rows[lines.length];
  if (next !== undefined) return [...lines, `More lines match. To search on, give from: ${next + 1}.`];
  return [...lines, lines.length > 0 ? 'No more lines match.' : 'No line matches.'];
}

/** As many of the first lines as an answer has room for. */
function fitting(lines: string[]): string[] {
  let length = 0;
  return lines.filter((line) => (length += line.length + 1) <= MAX_TEXT_LENGTH);
}

function chooseStep(build: BuildDetail, name: string | undefined): StepView {
  const logged = build.steps.filter(({ logs }) => logs.length > 0);
  const all = [...build.steps, ...build.parts.flatMap(({ steps }) => steps)];
  const step =
    name === undefined
      ? (logged.find(({ result }) => result && isFailure(result)) ?? logged.at(-1))
      : all.find((each) => each.name === name);
  if (step) return step;
  const names = all.map((each) => each.name);
  throw new UserError(
    'missing',
    name === undefined ? `${buildLabel(build)} has no log.` : noSuch('step', name, names),
  );
}

function readerOf(client: Client, build: BuildDetail, step: StepView, name: string): LogReader {
  const names = step.logs.map((each) => each.name);
  const found = step.logs[names.indexOf(name)];
  if (!found) throw new UserError('missing', noSuch('log', name, names));
  const params = { ...buildParams(build), step: step.name, log: name };
  return {
    rows: found.rows,
    async read(from, count) {
      const query = { from, count, paths: 'repository' } as const;
      const { items } = await client.get('/builders/:name/builds/:number/steps/:step/logs/:log/rows', {
        params,
        query,
      });
      return items.map(({ text }, at) => `${from + at + 1}: ${clip(withoutEscapes(text), MAX_LINE_LENGTH)}`);
    },
    async search(text, start, count) {
      const rows: number[] = [];
      for (let from: number | null = start; from !== null && rows.length < count;) {
        const query: { text: string; from: number } = { text, from };
        const part = await client.get('/builders/:name/builds/:number/steps/:step/logs/:log/matches', {
          params,
          query,
        });
        rows.push(...part.items.slice(0, count));
        from = part.next;
      }
      return rows;
    },
  };
}
