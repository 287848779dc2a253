import { expect, test } from 'vitest';
import { BuildHarness } from '../../build-harness.fixture.ts';
import { actionsFarm, CHECKOUT, say } from '../uses/actions-farm.fixture.ts';

test('setup-go keeps its modules and builds unless it is told not to, and a wrong "cache" fails', async () => {
  const { run } = await actionsFarm(await BuildHarness.forTest());
  const steps = (inputs: object) => [
    CHECKOUT,
    { uses: 'actions/setup-go@v5', id: 'go', with: inputs },
    say('${{ steps.go.outputs.cache-hit }} $(cat "$(go env GOMODCACHE)/module/file" 2>/dev/null)'),
    // Go makes the folders of modules read-only.
    {
      run: 'd=$(go env GOMODCACHE)/module; test -d "$d" || { mkdir -p "$d"; echo kept > "$d/file"; chmod -R a-w "$d"; }',
    },
  ];
  const first = await run({ a: steps({}) }, { 'go.mod': 'module example.org/widget\n' });
  const { b, off, wrong } = await run({
    b: steps({}),
    off: steps({ cache: false }),
    wrong: steps({ cache: 'npm' }),
  });
  expect([first.a.said, b.said, off.said]).toEqual([['false'], ['true kept'], ['false']]);
  expect(wrong).toMatchObject({
    result: 'failure',
    log: expect.stringContaining('The input "cache" is "npm"'),
  });
});
