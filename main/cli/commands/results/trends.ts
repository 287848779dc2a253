import type { Command } from 'commander';
import type { Measure, SlowestTestsView, TrendsView } from '../../../model/views/builds/trends.ts';
import { inWords } from '../../../text/durations.ts';
import { percentInWords } from '../../../text/percent.ts';
import { sizeInWords } from '../../../text/sizes.ts';
import { wholeNumber } from '../../arguments.ts';
import { connect, readingCommand } from '../../connect.ts';
import { buildersCalled } from '../../matrix.ts';
import { type BuilderAnswer, plain, printEach, table } from '../../terminal/output.ts';
import { sparkline } from '../../terminal/sparkline.ts';

interface Options {
  branch?: string;
  limit: number;
  days?: number;
}

const FORMATS: Record<Measure['unit'], (value: number) => string> = {
  ms: inWords,
  bytes: sizeInWords,
  percent: (value) => `${Math.round(value)}%`,
  decimalPercent: percentInWords,
  count: (value) => String(Math.round(value)),
  number: (value) => String(Number(value.toPrecision(12))),
};

const CLOSE_UP: Measure['kind'][] = ['tests', 'coverage', 'treeSize', 'property'];

export function addTrends(program: Command): void {
  const command = readingCommand(
    program,
    'trends',
    "show how a builder's figures have changed over time, and its slowest tests",
  )
    .argument('<builder>')
    .option('--branch <name>', 'only the builds of this branch')
    .option('--limit <builds>', 'how many of the latest builds to include', wholeNumber, 100)
    .option('--days <days>', 'only the builds of this many recent days', wholeNumber);

  command.action(async (name: string, { branch = '', limit, days }: Options) => {
    const client = await connect(command);
    const answers: BuilderAnswer[] = [];
    for (const builder of await buildersCalled(client, name)) {
      const params = { name: builder };
      const trends = await client.get('/builders/:name/trends', { params, query: { branch, limit, days } });
      const slowestTests = await client.get('/builders/:name/slowest-tests', { params, query: { branch } });
      const text = (): string => [measureTable(trends), testTable(slowestTests)].filter(Boolean).join('\n\n');
      answers.push({ builder, data: { ...trends, slowestTests }, text });
    }
    printEach(command, name, answers);
  });
}

function measureTable({ builds, measures }: TrendsView): string {
  const rows = measures.flatMap(({ kind, name, unit, values, parts, latest, typical }) => [
    [plain(name), FORMATS[unit](latest), FORMATS[unit](typical), sparkline(values, CLOSE_UP.includes(kind))],
    ...(kind === 'duration' ? parts : []).map((step) => {
      const last = step.values.at(-1) ?? null;
      return [
        `  ${plain(step.name)}`,
        last === null ? '' : FORMATS.ms(last),
        FORMATS.ms(step.typical),
        sparkline(step.values),
      ];
    }),
  ]);
  const span = `#${builds[0]?.number ?? ''} to #${builds.at(-1)?.number ?? ''}`;
  return table(['measure', 'latest', 'typical', span], rows, 'No build has finished in that range.');
}

function testTable({ tests }: SlowestTestsView): string {
  const rows = tests.map(({ suite, name, durationMs, usualMs, history }) => [
    plain(`${suite} ${name}`).trim(),
    FORMATS.ms(durationMs),
    usualMs === null ? '' : FORMATS.ms(usualMs),
    sparkline(history),
  ]);
  return table(['slowest tests', 'latest', 'usual', ''], rows, '');
}
