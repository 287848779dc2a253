import { join } from 'node:path';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { newFarm } from '../../support/farm-fixture.ts';

test('checkconfig finds the errors of a pipeline, with or without a farm and its grant', async () => {
  const farm = await newFarm();
  const file = join(farm.home, '.headrace.yaml');
  await farm.write(
    '.headrace.yaml',
    'builders:\n  a: { locks: db, steps: [make] }\n  b: { needs: c, steps: [make] }\n',
  );
  expect(await farm.cli('checkconfig', file)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/\.headrace\.yaml:3:15 .*there is no builder "c"/),
  });

  await farm.write('.headrace.yaml', 'builders:\n  a: { locks: db, matrix: { n: [1, 2] }, steps: [make] }\n');
  expect((await farm.cli('checkconfig', file)).stdout).toBe(`${file} is valid: 2 builders.`);
  await farm.write('farm.yaml', 'repositories: { widget: { type: git, url: widget, pipeline: true } }\n');
  const { stdout } = await farm.cli('checkconfig', file, '--repository', 'widget', '--json');
  expect(JSON.parse(stdout)).toMatchObject({
    ok: false,
    errors: [{ line: 2, message: expect.stringContaining('the lock "db" is not granted') }],
  });
});

test("a pipeline's JSON Schema takes what its file may hold, and not what only farm.yaml may", async () => {
  const farm = await newFarm();
  const schema = z.fromJSONSchema(
    JSON.parse((await farm.cli('checkconfig', '.headrace.yaml', '--schema')).stdout, (key, value) =>
      // zod cannot read the conditions that choose a step's options by its type.
      key === 'allOf' ? undefined : value,
    ),
  );
  const takes = (builder: object): boolean => schema.safeParse({ builders: { b: builder } }).success;
  expect(takes({ when: { tags: ['v*'] }, matrix: { n: [1], include: [{ n: 2 }] }, steps: ['make'] })).toBe(
    true,
  );
  expect(takes({ when: 'manual', requires: 'linux', steps: [{ type: 'test' }] })).toBe(true);
  expect(takes({ when: { tag: 'v1' }, steps: ['make'] })).toBe(false);
  expect(takes({ builddir: 'x', steps: ['make'] })).toBe(false);
  expect(takes({ steps: [{ type: 'masterShell' }] })).toBe(false);
});
