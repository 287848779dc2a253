import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pipelineFarm } from '../pipelines/pipeline-farm.fixture.ts';

const FILE = `builders:
  lint: { when: manual, steps: ['true'] }
  test: { needs: lint, steps: ['true'] }
  docs: { when: { files: ['docs/**'] }, steps: ['true'] }
  release: { when: { tags: ['v*'] }, steps: ['echo %(secret:npm)s'] }
`;
const SCHEDULED = [
  `builders: { full: &full { workers: here, steps: [{ type: checkout }] }, nightly: *full }`,
  `schedulers: { main: { type: change, branches: main, importantFiles: '*.c', builders: full } }`,
];

const rowsOf = ({ builders }) =>
  builders.map(({ name, runs, reason }) => `${runs ? '+' : '-'} ${name} ${reason}`.trim());

test("a plan has the edited file's builders and those of the farm's schedulers, with reasons", async () => {
  const { farm, origin } = await pipelineFarm({ file: 'builders: {}', sections: SCHEDULED });
  await writeFile(join(origin.folder, '.headrace.yaml'), FILE);
  await writeFile(join(origin.folder, 'a.c'), '');
  const plan = (ref?: string) => farm.client.post('/try/plan', { folder: origin.folder, ref });

  const rows = [
    '+ widget/lint widget/test needs it',
    '+ widget/test',
    '+ full',
    '- widget/docs no changed file matches docs/**',
    '- widget/release it runs only on the tags v*',
    '- nightly no change scheduler starts it for this push',
  ];
  expect(rowsOf(await plan())).toEqual(rows);
  expect(rowsOf((await farm.client.post('/try/preview', { folder: origin.folder })).push)).toEqual(rows);
  expect(rowsOf(await plan('topic'))).toContain('- full no change scheduler starts it for this push');
  expect(await plan('refs/tags/v1')).toMatchObject({
    builders: expect.arrayContaining([{ name: 'widget/release', needs: [], runs: true, reason: '' }]),
    errors: [{ line: 5, message: expect.stringContaining('"npm" is not granted to the tag v1') }],
  });
});

test('without a pipeline, a try like a push builds what the change schedulers would', async () => {
  const { farm, origin } = await pipelineFarm({ file: FILE, repository: '', sections: SCHEDULED });
  const tryIt = () => farm.client.post('/try', { folder: origin.folder, likePush: true });
  await expect(tryIt()).rejects.toThrow('would build nothing');
  await writeFile(join(origin.folder, 'a.c'), '');
  expect((await farm.finished((await tryIt()).buildset)).plan).toMatchObject([
    { builder: 'full', result: 'success' },
  ]);
});
