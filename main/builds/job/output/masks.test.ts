import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { unpackBlock } from '../../../../agent/protocol/output-block.ts';
import { gate, printed } from '../../../../e2e/support/gate.ts';
import { findHome } from '../../../files/home.ts';
import { BuildHarness } from '../../build-harness.fixture.ts';
import { actionsFarm, say } from '../uses/actions-farm.fixture.ts';

const BUILD = { builder: 'widget/ci/a', number: 1 };
/** Gives "tomato" without spelling it, since a script is shown in its log. */
const VALUE = '$(echo otamot | rev)';

/** Every row of every table, with the blocks of logs unpacked. */
function stored(farm: BuildHarness): string {
  const database = new Database(findHome(farm.home).database, { readonly: true });
  try {
    const tables = database.prepare("SELECT name FROM sqlite_schema WHERE type = 'table'").pluck().all();
    const blocks = database.prepare('SELECT data FROM logBlocks').pluck().all() as Buffer[];
    const output = Buffer.concat(blocks.flatMap(unpackBlock).map(({ bytes }) => bytes));
    return output + JSON.stringify(tables.map((table) => database.prepare(`SELECT * FROM "${table}"`).all()));
  } finally {
    database.close();
  }
}

test('a masked value reaches later steps and nothing that is stored, through restarts of the master', async () => {
  const { farm, publish, commit, finished } = await actionsFarm(await BuildHarness.forTest());
  await publish('vault', {
    'action.yml': { runs: { using: 'node20', main: 'main.js', post: 'post.js' } },
    'main.js': "console.log('::add-mask::potato'); console.error('> potato')",
    'post.js': "console.log('> post potato')",
  });
  const first = `v=${VALUE}; echo "::add-mask::$v"; echo "> $v" >&2; echo held; ${gate(farm, 'first').wait}
    echo "value=$v" >> $GITHUB_OUTPUT; echo "FRUIT=$v" >> $GITHUB_ENV; echo "# $v" >> $GITHUB_STEP_SUMMARY
    echo "::warning file=$v.c::about $v"; printf '> tom'; sleep 0.3; echo ato`;
  const second = `echo held; ${gate(farm, 'second').wait}`;
  await commit({
    a: {
      outputs: { fruit: '${{ steps.first.outputs.value }}' },
      steps: [
        { uses: 'acme/vault@v1' },
        { name: 'first', id: 'first', run: first },
        { name: 'second', run: second },
        say('${{ steps.first.outputs.value }} $FRUIT ${#FRUIT}'),
      ],
    },
  });
  const buildset = await farm.force('widget');
  for (const step of ['first', 'second']) {
    await printed(farm, BUILD, step, 'held');
    await farm.restart();
    await gate(farm, step).open();
  }

  const { a } = await finished(buildset);
  expect(a.result).toBe('success');
  expect(a.said).toEqual(['***', '***', '***', '*** *** 6', 'post ***']);
  expect(a.log).toContain('The output "fruit" is left out');
  expect(await farm.text(BUILD, 'first', 'summary')).toBe('# ***\n\n');
  expect(await farm.list('/builders/widget%2Fci%2Fa/builds/1/diagnostics')).toMatchObject([
    { file: '***.c', message: 'about ***' },
  ]);
  await farm.stop();
  expect(stored(farm)).toContain('about ***');
  expect(stored(farm)).not.toMatch(/tomato|potato/);
});

test('the masks of a step that is stopped hold for the steps that clean up', async () => {
  const { farm, commit, finished } = await actionsFarm(await BuildHarness.forTest());
  const run = `echo "::add-mask::${VALUE}"; echo held; ${gate(farm, 'never').wait}`;
  await commit({ a: [{ name: 'first', run }, say(VALUE, { if: 'always()' })] });
  const buildset = await farm.force('widget');
  await printed(farm, BUILD, 'first', 'held');
  await farm.client.post('/builders/widget%2Fci%2Fa/builds/1/stop', {});
  expect((await finished(buildset)).a).toMatchObject({ result: 'cancelled', said: ['***'] });
});
