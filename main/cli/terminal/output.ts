import { stripVTControlCharacters, styleText } from 'node:util';
import type { Command } from 'commander';
import type { BuildState } from '../../model/build-state.ts';
import { inWords, roundedInWords } from '../../text/durations.ts';

const BADGES: Record<BuildState, [string, Parameters<typeof styleText>[0]]> = {
  running: ['●', 'blue'],
  stopping: ['●', 'yellow'],
  success: ['✓', 'green'],
  warnings: ['!', 'yellow'],
  failure: ['✗', 'red'],
  exception: ['✗', 'magenta'],
  retry: ['↻', 'magenta'],
  cancelled: ['■', 'gray'],
  skipped: ['-', 'gray'],
};

export function badge(state: BuildState | null): string {
  const [symbol, colour] = BADGES[state ?? 'running'];
  return styleText(colour, `${symbol} ${state ?? 'running'}`);
}

/** Other people's text, such as a commit message, must not steer the terminal. */
export function plain(text: string): string {
  return stripVTControlCharacters(text).replace(/\p{Cc}+/gu, ' ');
}

export function elapsed({
  startedAt,
  finishedAt,
}: {
  startedAt: string | null;
  finishedAt: string | null;
}): string {
  return startedAt === null
    ? ''
    : inWords((finishedAt ? Date.parse(finishedAt) : Date.now()) - Date.parse(startedAt));
}

export function relative(time: string | null): string {
  if (time === null) return '';
  const ms = Date.parse(time) - Date.now();
  const span = roundedInWords(Math.abs(ms));
  return ms > 0 ? `in ${span}` : `${span} ago`;
}

export function table(headings: string[], rows: string[][], ifEmpty: string): string {
  if (rows.length === 0) return ifEmpty;
  const all = [headings.map((heading) => styleText('dim', heading.toUpperCase())), ...rows];
  const width = (cell = ''): number => stripVTControlCharacters(cell).length;
  const widths = headings.map((_, column) => Math.max(...all.map((row) => width(row[column]))));
  const line = (row: string[]): string =>
    row.map((cell, column) => cell + ' '.repeat((widths[column] ?? 0) - width(cell))).join('  ');
  return all.map((row) => line(row).trimEnd()).join('\n');
}

/** The answer about one builder, for `printEach`. */
export interface BuilderAnswer {
  readonly builder: string;
  readonly data: object;
  text(): string;
}

/** Prints a single answer if `name` is a builder. For a matrix or a filter it prints a list, even a list of one. */
export function printEach(
  command: Command,
  name: string | undefined,
  answers: readonly BuilderAnswer[],
): void {
  const own = answers.find(({ builder }) => builder === name);
  const items = answers.map(({ builder, data }) => ({ builder, ...data }));
  if (own) print(command, own.data, () => own.text());
  else
    print(command, { items, next: null }, () =>
      answers.map((answer) => `── ${plain(answer.builder)}\n${answer.text()}`).join('\n\n'),
    );
}

/** Prints the data if the command was given `--json`, and otherwise the text. */
export function print(command: Command, data: unknown, text: () => string): void {
  console.log(command.opts().json ? JSON.stringify(data, null, 2) : text());
}
