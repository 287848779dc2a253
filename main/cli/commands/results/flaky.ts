import type { Command } from 'commander';
import { UserError } from '../../../errors/user-error.ts';
import { connect, readingCommand, remoteCommand } from '../../connect.ts';
import { buildersCalled } from '../../matrix.ts';
import { plain, print, relative, table } from '../../terminal/output.ts';

interface Scope {
  suite?: string;
  builder?: string;
}

/** `flaky`, `mute`, `mutes` and `unmute`. */
export function addFlaky(program: Command): void {
  const flaky = readingCommand(program, 'flaky', 'list the flakiest tests');
  flaky.action(async () => {
    const page = await (await connect(flaky)).get('/flaky-tests');
    const rows = page.items.map(({ suite, name, builder, flakes, flipRate, lastFlakeAt }) =>
      [suite, name, builder, String(flakes), `${Math.round(flipRate * 100)}%`, relative(lastFlakeAt)].map(
        plain,
      ),
    );
    const headings = ['suite', 'test', 'builder', 'flakes', 'flip rate', 'last'];
    print(flaky, page, () => table(headings, rows, 'No test has flaked in the last 30 days.'));
  });

  const mute = withScope(remoteCommand(program, 'mute <test>', 'keep a test from failing builds'))
    .requiredOption('--reason <text>', 'why the test is muted')
    .requiredOption('--until <date>', 'the last day on which the test is muted, such as 2030-01-31');
  mute.action(
    async (name: string, { suite, builder, reason, until }: Scope & Record<'reason' | 'until', string>) => {
      const client = await connect(mute);
      let ends = until;
      for (const each of builder === undefined ? [undefined] : await buildersCalled(client, builder))
        ends = (await client.post('/mutes', { name, suite, builder: each, reason, until })).until;
      console.log(`${plain(name)} is muted until ${new Date(ends).toLocaleString()}.`);
    },
  );

  const mutes = readingCommand(program, 'mutes', 'list the muted tests');
  mutes.action(async () => {
    const page = await (await connect(mutes)).get('/mutes');
    const rows = page.items.map(({ suite, name, builder, reason, owner, until }) =>
      [suite, name, builder ?? 'all', reason, owner, relative(until)].map(plain),
    );
    const headings = ['suite', 'test', 'builder', 'reason', 'by', 'ends'];
    print(mutes, page, () => table(headings, rows, 'No test is muted.'));
  });

  const unmute = withScope(remoteCommand(program, 'unmute <test>', 'let a test fail builds again'));
  unmute.action(async (name: string, { suite, builder }: Scope) => {
    const client = await connect(unmute);
    const builders = builder === undefined ? undefined : await buildersCalled(client, builder);
    const matching = (await client.get('/mutes')).items.filter(
      (each) =>
        each.name === name &&
        each.suite === (suite ?? each.suite) &&
        (builders?.some((one) => one === each.builder) ?? true),
    );
    if (matching.length === 0)
      throw new UserError('missing', `${plain(name)} is not muted. See "headrace mutes".`);
    for (const { id } of matching) await client.delete('/mutes/:id', { params: { id } });
    console.log(`${plain(name)} is no longer muted.`);
  });
}

function withScope(command: Command): Command {
  return command
    .option('--suite <name>', 'the test\'s suite, as "headrace tests" prints it')
    .option('--builder <name>', 'only on this builder, or on the builders of this matrix');
}
