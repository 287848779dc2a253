import { expect, test } from 'vitest';
import { BuildHarness } from '../../build-harness.fixture.ts';
import { actionsFarm, say } from '../uses/actions-farm.fixture.ts';

const { run } = await actionsFarm(await BuildHarness.forFile());

test('setup-python gives each job a new virtual environment, and names it in its outputs', async () => {
  const steps = [
    { uses: 'actions/setup-python@v5', id: 'python', with: { 'python-version': '3' } },
    say('Python ${{ steps.python.outputs.python-version }} ${{ steps.python.outputs.python-path }}'),
    say('$(python --version) $(command -v python)'),
    say(`$(python -c 'import sys; print(sys.prefix)') $(ls "$pythonLocation" | grep -c added)`),
    { run: 'touch "$pythonLocation/added"' },
  ];
  for (const more of ['first', 'second']) {
    const { a } = await run({ a: steps }, { more });
    expect(a.result, a.log).toBe('success');
    expect(a.said).toEqual([
      expect.stringMatching(/^Python 3\.\d+\.\d+ \S+\/bin\/python$/),
      a.said[0],
      expect.stringMatching(/\/temp\/python-3\S+ 0$/),
    ]);
  }
});

test('setup-java sets JAVA_HOME to the JDK of its outputs, and fails without a version', async () => {
  const inputs = { 'java-version': '>=8', distribution: 'temurin' };
  const { a, bare } = await run({
    a: [
      { uses: 'actions/setup-java@v4', id: 'java', with: inputs },
      say('javac ${{ steps.java.outputs.version }} ${{ steps.java.outputs.path }}'),
      say('$("$JAVA_HOME/bin/javac" -version 2>&1 | tail -1) $JAVA_HOME'),
    ],
    bare: [{ uses: 'actions/setup-java@v4' }],
  });
  expect(a.result, a.log).toBe('success');
  expect(a.said).toEqual([expect.stringMatching(/^javac \d+\S* \/\S+$/), a.said[0]]);
  expect(bare).toMatchObject({ result: 'failure', log: expect.stringContaining('java-version') });
});
