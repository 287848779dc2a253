import { expect, test } from 'vitest';
import type { ProblemView } from '../../model/views/results/problem.ts';
import { pipelineFarm } from '../../pipelines/pipeline-farm.fixture.ts';

const file = (command: string): Record<string, string> => ({
  '.headrace.yaml': `builders: { test: { bisect: true, steps: ['${command}'] } }`,
});

test('a bisection builds each commit by its own file, and skips one whose file has errors', async () => {
  const { farm, origin, push, settled } = await pipelineFarm({ file: 'builders: {}' });
  await settled({ revision: await push(file('true')) });
  await origin.commit({ a: '' });
  await origin.commit({ '.headrace.yaml': 'builders: [' });
  await origin.commit({ '.headrace.yaml': 'builders: {}' });
  await origin.commit(file('true'));
  const culprit = await origin.commit(file('false'));
  await push({ b: '' });

  const problem = await farm.until(async () =>
    (await farm.list<ProblemView>('/problems')).find((each) => each.culprit),
  );
  expect(problem).toMatchObject({ builder: 'widget/test', culprit: { revision: culprit } });
});

test('a problem closes when its branch drops the builder', async () => {
  const { farm, push, settled } = await pipelineFarm({ file: 'builders: {}' });
  await settled({ revision: await push(file('false')) });
  expect(await farm.list('/problems?state=open')).toHaveLength(1);
  await settled({ revision: await push({ '.headrace.yaml': 'builders: {}' }) });
  expect(await farm.list('/problems?state=open')).toEqual([]);
});
