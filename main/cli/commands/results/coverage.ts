import type { Command } from 'commander';
import type { Client } from '../../../client/client.ts';
import { buildLabel } from '../../../model/build-label.ts';
import type { FileCoverage } from '../../../model/views/results/coverage.ts';
import type { BuildReference } from '../../../model/views/fields.ts';
import { percentInWords } from '../../../text/percent.ts';
import { wholeNumber } from '../../arguments.ts';
import { printForBuilds, withBuilds } from '../../choose-build.ts';
import { readingCommand } from '../../connect.ts';
import { coverageText, fetchCoverage, percentOf } from '../../terminal/coverage.ts';
import { type BuilderAnswer, plain, table } from '../../terminal/output.ts';

export function addCoverage(program: Command): void {
  const command = withBuilds(
    readingCommand(program, 'coverage', "show a build's coverage, and its changed lines that no test ran"),
  ).option(
    '--limit <count>',
    'how many files to list, starting with the most uncovered lines',
    wholeNumber,
    20,
  );

  command.action((name: string | undefined, number: number | undefined, { limit }: { limit: number }) =>
    printForBuilds(command, name, number, (client, build) => coverageOf(client, build, limit)),
  );
}

async function coverageOf(client: Client, build: BuildReference, limit: number): Promise<BuilderAnswer> {
  const { builder } = build;
  if (!(await client.briefBuild(build)).coverage)
    return {
      builder,
      data: { ...build, lines: 0, covered: 0 },
      text: () => `${buildLabel(build)} has no coverage.`,
    };
  const coverage = await fetchCoverage(client, build);
  return {
    builder,
    data: coverage,
    text: () => [...fileTable(coverage.files, limit), coverageText(coverage)].join('\n'),
  };
}

function fileTable(files: readonly FileCoverage[], limit: number): string[] {
  const uncovered = ({ lines, covered }: FileCoverage): number => lines - covered;
  const rows = files
    .toSorted((one, other) => uncovered(other) - uncovered(one))
    .slice(0, limit)
    .map((file) => [
      plain(file.path),
      percentInWords(percentOf(file)),
      String(file.lines),
      String(uncovered(file)),
    ]);
  if (rows.length === 0) return [];
  const more = files.length > limit ? [`and ${files.length - limit} more`] : [];
  return [table(['file', 'covered', 'lines', 'uncovered'], rows, ''), ...more, ''];
}
