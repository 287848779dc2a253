import { expect, test } from 'vitest';
import { pipelineFarm } from '../../pipelines/pipeline-farm.fixture.ts';

test("a repository's own file can name tools, a cache and kept folders", async () => {
  const { farm, push, settled } = await pipelineFarm({
    file: `builders:
  test:
    tools: { node: '>=18' }
    keep: [.cache]
    steps:
      - { name: install, command: node -p process.version > deps, cache: { key: .headrace.yaml, paths: deps } }
      - { name: show, command: 'mkdir -p .cache; echo %(buildnumber)s >> .cache/seen; cat deps .cache/seen' }`,
  });
  for (const content of ['1', '2']) await settled({ revision: await push({ file: content }) });
  const build = await farm.show({ builder: 'widget/test', number: 2 });
  const texts = Object.fromEntries(build.steps.map(({ name, text }) => [name, text]));
  expect(texts.install).toBe('restored from the cache of widget/test #1');
  expect(await farm.text(build, 'show')).toBe(`v${texts.tools.replace('node ', '')}\n1\n2\n`);
});
