import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pipelineFarm } from '../pipelines/pipeline-farm.fixture.ts';

const repository = "pipeline: { secrets: { sentry: { branches: '**' } } }";
const EDITED = `builders:
  lint: { steps: [echo edited] }
  docs: { when: { files: 'docs/**' }, steps: [ls] }
  report: { steps: ['echo %(secret:sentry)s'] }
  after: { needs: report, steps: [ls] }
  sly: { when: manual, steps: [{ command: 'echo %(secret:sentry)s', doStepIf: { branch: main } }] }
`;

async function farmWithEdit(edited: string, sections?: string[]) {
  const { farm, origin } = await pipelineFarm({
    file: 'builders: { lint: { steps: [ls] } }\n',
    repository,
    sections,
  });
  await writeFile(join(origin.folder, '.headrace.yaml'), edited);
  const patch = Buffer.from(`${await origin.git('diff')}\n`).toString('base64');
  const attempt = async (body: object = {}, client = farm.client) =>
    farm.finished((await client.post<{ buildset: number }>('/try', { patch, ...body })).buildset);
  return { farm, attempt };
}

test('a try builds what a push of the edited file would, less what needs a secret', async () => {
  const { farm, attempt } = await farmWithEdit(EDITED);
  const { builds, result } = await attempt();
  expect({ builds, result }).toMatchObject({ result: 'success', builds: [{ builder: 'widget/lint' }] });
  expect(await farm.text(builds[0], 'echo edited')).toBe('edited\n');
  expect(await farm.list('/builders')).toMatchObject([{ name: 'widget/lint' }]);
  expect((await attempt({ builders: ['widget/docs'] })).result).toBe('success');
  await expect(attempt({ builders: ['widget/docs'], likePush: true })).rejects.toThrow(
    'chooses its own builders',
  );
  await expect(attempt({ builders: ['widget/after'] })).rejects.toThrow(
    /\.headrace\.yaml:4:.* a try gets no secret/,
  );
});

test("another user's try gets no secret, even from a scheduler that allows secrets", async () => {
  const sections = ["schedulers: { tries: { type: try, builders: 'widget/*', allowSecrets: true } }"];
  const { farm, attempt } = await farmWithEdit(EDITED, sections);
  const { client } = await farm.addUser('dev', 'force');
  expect((await attempt({}, client)).builds).toMatchObject([{ builder: 'widget/lint' }]);
  const { builds } = await attempt({ builders: ['widget/sly'] }, client);
  expect((await farm.show(builds[0])).steps[1]).toMatchObject({
    result: 'exception',
    text: expect.stringContaining('A try gets no secret'),
  });
});

test('a try is refused with the errors of its file, or with why nothing would run', async () => {
  const broken = await farmWithEdit('builders:\n  lint: { stesp: [ls] }\n');
  await expect(broken.attempt()).rejects.toThrow('.headrace.yaml:2:11');
  await broken.farm.stop();
  const idle = await farmWithEdit('builders: { lint: { when: manual, steps: [ls] } }\n');
  await expect(idle.attempt()).rejects.toThrow('widget/lint: it runs only when forced.');
});
