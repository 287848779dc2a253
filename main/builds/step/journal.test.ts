import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { filesHolding } from '../../../e2e/support/live-files.ts';
import { abortable } from '../../concurrency/abortable.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Step } from '../../sdk/step.ts';
import { BuildHarness } from '../build-harness.fixture.ts';

type Code<Value> = (step: Step) => Value | Promise<Value>;

let run: Code<void>;
let builders = 0;

const mine = {
  options: z.object({}),
  async run(step: Step) {
    await run(step);
    return { result: 'success' as const };
  },
};
const farm = await BuildHarness.forFile({ steps: { mine } });
await farm.start('');

/** Runs `first` as a step, restarts the master before that step ends, and lets `second` be the replay. */
async function replay<Value>(first: Code<Value>, second = first) {
  const builder = `b${++builders}`;
  await farm.reconfigure(`
workers: { here: { type: local } }
secrets: { key: { command: echo hunter2 } }
schedulers: { next: { type: triggerable, builders: [${builder}-child] } }
builders:
  ${builder}: { workers: here, steps: [{ type: mine }] }
  ${builder}-child: { workers: here, steps: [{ command: 'true' }] }`);

  const values: Value[] = [];
  const halfway = Promise.withResolvers<Value>();
  run = async (step) => {
    halfway.resolve(first(step));
    await abortable(new Promise(() => undefined), step.signal);
  };
  await farm.force(builder);
  values.push(await halfway.promise);
  run = async (step) => void values.push(await second(step));
  await farm.restart();
  return { build: await farm.buildWhen(builder, 1), values };
}

test('a remembered value is computed once, and both runs get it through JSON', async () => {
  const compute = vi.fn(() => ({ at: new Date(0), absent: undefined }));
  const { values } = await replay((step) => step.once('value', compute));
  expect(values).toStrictEqual(Array(2).fill({ at: '1970-01-01T00:00:00.000Z' }));
  expect(compute).toHaveBeenCalledOnce();
});

test('an error that the step caught is thrown again, of the same kind, and its work is not repeated', async () => {
  const errors = [new UserError('missing', 'no such thing'), new Error('broken')];
  const fail = vi.fn((error: Error) => Promise.reject(error));
  const { values } = await replay((step) =>
    Promise.all(
      errors.map((error) =>
        step.once('fails', () => fail(error)).catch(({ kind, message }) => [kind, message]),
      ),
    ),
  );
  expect(values).toEqual(
    Array(2).fill([
      ['missing', 'no such thing'],
      [undefined, 'broken'],
    ]),
  );
  expect(fail).toHaveBeenCalledTimes(2);
});

test('work that had not finished is done again', async () => {
  const { values } = await replay<unknown>(
    (step) => void step.once('slow', () => new Promise(() => undefined)),
    (step) => step.once('slow', () => 'again'),
  );
  expect(values[1]).toBe('again');
});

test('a secret in a remembered value comes back, though no file holds it', async () => {
  const { values } = await replay(async (step) => {
    const key = await step.secret('key');
    const header = await step.once('header', () => `Bearer ${key}`);
    return { header, files: filesHolding(farm.home, header) };
  });
  expect(values).toEqual(Array(2).fill({ header: 'Bearer hunter2', files: [] }));
});

test('effects are numbered in the order that they were asked for, not that in which they ended', async () => {
  const { values } = await replay(
    (step) => {
      const slow = Promise.withResolvers<string>();
      return Promise.all([
        step.once('same', () => slow.promise),
        step.once('same', () => 'quick').finally(() => slow.resolve('slow')),
      ]);
    },
    (step) => Promise.all([step.once('same', () => 'wrong'), step.once('same', () => 'wrong')]),
  );
  expect(values).toEqual(Array(2).fill(['slow', 'quick']));
});

test('a finished command does not run again, and gives its outcome and output again', async () => {
  const runs = join(farm.folder, 'runs');
  const { values } = await replay(async (step) => {
    const lines: string[] = [];
    step.observe(({ text }) => lines.push(text));
    await step.run({ command: `echo logged | tee -a ${runs}` });
    const { exitCode, stdout } = await step.capture({ command: `echo captured | tee -a ${runs}; exit 3` });
    return { lines, exitCode, stdout };
  });
  expect(values).toEqual(Array(2).fill({ lines: ['logged'], exitCode: 3, stdout: 'captured\n' }));
  expect(await readFile(runs, 'utf8')).toBe('logged\ncaptured\n');
});

test('notes and logs are written once, and a log reads as it did when the step first asked', async () => {
  const { build, values } = await replay(async (step) => {
    step.note('noted');
    step.addLog('mine', 'one\n');
    const early = await step.readLog('mine');
    step.addLog('mine', 'two\n');
    return early;
  });
  expect(values).toEqual(['one\n', 'one\n']);
  expect(await farm.text(build, 'mine', 'mine')).toBe('one\ntwo\n');
  expect(await farm.rows(build, 'mine')).toEqual(['noted']);
});

test('a file that was removed and made anew is not removed again', async () => {
  const renew = async (step: Step) => {
    await step.worker.remove('build/file');
    await step.run({ command: 'echo new >file' });
  };
  const { values } = await replay<unknown>(renew, async (step) => {
    await renew(step);
    return (await step.capture({ command: 'cat file' })).stdout;
  });
  expect(values[1]).toBe('new\n');
});

test('a trigger submits its build set once', async () => {
  const request = { schedulers: ['next'], properties: {}, updateSourceStamp: true, waitForFinish: true };
  const { build, values } = await replay((step) => step.trigger(request));
  expect(values).toEqual(Array(2).fill([{ scheduler: 'next', result: 'success' }]));
  expect(build.steps[0].triggered).toHaveLength(1);
  expect(build.children).toHaveLength(1);
});

test.each<[string, Code<unknown>]>([
  ['another label', (step) => step.once('other', () => 1)],
  ['another kind of effect', (step) => step.run({ command: 'true' })],
])('a replay that asks for %s is an exception', async (_what, second) => {
  const { build } = await replay<unknown>((step) => step.once('label', () => 1), second);
  expect(build.steps).toMatchObject([
    { result: 'exception', text: expect.stringContaining('asked for something else') },
  ]);
});
