import { beforeAll, expect, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';

const WARNING = String.raw`^(\w+\s*)+: warning`;
const WORDS = 'these are thirteen quite plain words that any compiler might print some day';
const GLOB = `${'*a'.repeat(20)}b`;
const NAME = 'a'.repeat(80);
const TOO_SLOW = `The pattern "${GLOB}" takes too long to match.`;

const farm = await sharedFarm();
const builder = (...steps: object[]) => ({ workers: 'here', steps });
const scheduler = (options: object) => ({ type: 'change', builders: 'plain', ...options });

beforeAll(async () => {
  const touch = `touch ${NAME}`;
  await farm.write(`files/${NAME}`, '');
  await farm.start(
    JSON.stringify({
      workers: { here: { type: 'local' } },
      builders: {
        plain: builder({ command: 'true' }),
        warnings: builder({ type: 'compile', command: `echo ${WORDS}; sleep 600`, warningPattern: WARNING }),
        healthy: builder({ type: 'compile', command: 'echo a b: warning; echo c', warningPattern: WARNING }),
        condition: builder({ command: 'true', doStepIf: { name: GLOB } }),
        upload: builder({ command: touch }, { type: 'upload', src: GLOB }),
        download: builder({ type: 'download', src: `files/${GLOB}` }),
        reports: builder({ type: 'test', command: touch, reports: GLOB }),
      },
      schedulers: {
        byBranch: scheduler({ branches: GLOB, categories: 'branch' }),
        byFile: scheduler({ importantFiles: GLOB, categories: 'file' }),
      },
    }),
  );
});

const errorOf = async (name: string) =>
  (await farm.list('/schedulers')).find((each) => each.name === name).error;

test('a warningPattern that backtracks ends its step by name, and its command', async () => {
  const [step] = (await farm.build('warnings')).steps;
  expect(step.result).toBe('exception');
  expect(step.text).toContain(`The pattern "${WARNING}" takes too long to match.`);
});

test('the same pattern still finds warnings in lines that it can match quickly', async () => {
  expect((await farm.build('healthy')).steps[0]).toMatchObject({ result: 'warnings', text: '1 warning' });
});

test.each(['condition', 'upload', 'download', 'reports'])('a slow glob ends the step: %s', async (name) => {
  const build = await farm.build(name, { properties: { name: NAME } });
  expect(build.result).toMatch(/failure|exception/);
  expect(build.steps.at(-1).text).toContain(`${GLOB}" takes too long to match.`);
});

test('a scheduler names the change that its slow branch glob kept from being built', async () => {
  await farm.client.post('/changes', { who: 'ann', branch: NAME, category: 'branch' });
  expect(await errorOf('byBranch')).toMatch(/^Change \d+ on a+ was not built\. /);
  expect(await errorOf('byBranch')).toContain(TOO_SLOW);
});

test('a change counts as important if importantFiles is too slow to say', async () => {
  await farm.client.post('/changes', { who: 'ann', files: [NAME], category: 'file' });
  expect((await farm.buildWhen('plain', 1)).result).toBe('success');
  expect(await errorOf('byFile')).toContain(TOO_SLOW);
});
