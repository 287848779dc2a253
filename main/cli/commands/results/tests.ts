import type { Command } from 'commander';
import { buildParams, type Client } from '../../../client/client.ts';
import { buildLabel } from '../../../model/build-label.ts';
import { countsInWords, placeInWords } from '../../../model/findings.ts';
import type { BuildReference } from '../../../model/views/fields.ts';
import type { TestPage } from '../../../model/views/results/findings.ts';
import { wholeNumber } from '../../arguments.ts';
import { printForBuilds, withBuilds } from '../../choose-build.ts';
import { readingCommand } from '../../connect.ts';
import { badge, type BuilderAnswer, plain, table } from '../../terminal/output.ts';

const MAX_MESSAGE_LENGTH = 120;

export function addTests(program: Command): void {
  const command = withBuilds(
    readingCommand(program, 'tests', "list a build's failed tests, and count all of its tests"),
  ).option('--limit <count>', 'how many failed tests to list', wholeNumber, 100);

  command.action((name: string | undefined, number: number | undefined, { limit }: { limit: number }) =>
    printForBuilds(command, name, number, (client, build) => testsOf(client, build, limit)),
  );
}

async function testsOf(
  client: Client,
  { builder, number }: BuildReference,
  limit: number,
): Promise<BuilderAnswer> {
  const build = await client.briefBuild({ builder, number });
  const failed = await client.get('/builders/:name/builds/:number/tests', {
    params: buildParams(build),
    query: { status: 'failed', limit },
  });
  const counts = { passed: 0, failed: 0, skipped: 0 };
  for (const { tests } of build.steps) {
    counts.passed += tests.passed;
    counts.failed += tests.failed;
    counts.skipped += tests.skipped;
  }
  const steps = build.steps
    .filter(({ tests, hasIncompleteTests }) => countsInWords(tests) || hasIncompleteTests)
    .map(({ name, result, text, tests }) => ({ name, result, text, tests }));

  return {
    builder,
    data: { builder, number, counts, steps, failed: failed.items },
    text: () =>
      [
        ...failures(failed),
        ...steps.map(({ name, result, text }) => `${plain(name)}  ${badge(result)}  ${plain(text)}`),
        `${buildLabel(build)}: ${countsInWords(counts) || 'no test results'}`,
      ].join('\n'),
  };
}

function failures({ items, total }: TestPage): string[] {
  if (total === 0) return [];
  const hasPlaces = items.some(({ file }) => file);
  const rows = items.map(({ step, suite, name, message, ...place }) =>
    [
      step,
      suite,
      name,
      ...(hasPlaces ? [placeInWords(place)] : []),
      message?.slice(0, MAX_MESSAGE_LENGTH) ?? '',
    ].map(plain),
  );
  const more = total > items.length ? [`and ${total - items.length} more`] : [];
  return [
    table(['step', 'suite', 'failed test', ...(hasPlaces ? ['at'] : []), 'message'], rows, ''),
    ...more,
    '',
  ];
}
