import type { Command } from 'commander';
import { buildParams } from '../../../client/client.ts';
import { buildLabel } from '../../../model/build-label.ts';
import { countsInWords } from '../../../model/findings.ts';
import type { TestPage } from '../../../model/views/findings.ts';
import { wholeNumber } from '../../arguments.ts';
import { chooseBuild, withBuild } from '../../choose-build.ts';
import { connect, readingCommand } from '../../connect.ts';
import { badge, plain, print, table } from '../../terminal/output.ts';

const MAX_MESSAGE_LENGTH = 120;

export function addTests(program: Command): void {
  const command = withBuild(
    readingCommand(program, 'tests', "list a build's failed tests, and count all of them"),
  ).option('--limit <count>', 'how many failed tests', wholeNumber, 100);

  command.action(async (builder: string, number: number | undefined, { limit }: { limit: number }) => {
    const client = await connect(command);
    const build = await client.briefBuild(await chooseBuild(client, builder, number));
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

    print(command, { builder, number: build.number, counts, steps, failed: failed.items }, () =>
      [
        ...failures(failed),
        ...steps.map(({ name, result, text }) => `${plain(name)}  ${badge(result)}  ${plain(text)}`),
        `${buildLabel({ builder, number: build.number })}: ${countsInWords(counts) || 'no test results'}`,
      ].join('\n'),
    );
  });
}

function failures({ items, total }: TestPage): string[] {
  if (total === 0) return [];
  const rows = items.map(({ step, suite, name, message }) =>
    [step, suite, name, message?.slice(0, MAX_MESSAGE_LENGTH) ?? ''].map(plain),
  );
  const more = total > items.length ? [`and ${total - items.length} more`] : [];
  return [table(['step', 'suite', 'failed test', 'message'], rows, ''), ...more, ''];
}
