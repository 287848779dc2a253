import { expect, test } from 'vitest';
import { z } from 'zod';
import { defineStep } from '../../sdk/step.ts';
import { BuildHarness } from '../build-harness.fixture.ts';

const gather = defineStep({
  options: z.object({ command: z.string(), globs: z.array(z.string()) }),
  async run(step) {
    const { command, globs } = step.options;
    const outcome = await step.run({ command, collect: globs });
    const lines = [];
    for (const file of outcome.files) {
      const content = Buffer.concat(await Array.fromAsync(file.read())).toString();
      lines.push([file.path, file.state, content.length > 99 ? content.length : content].join(':'));
    }
    step.addLog('files', lines.join('\n'));
    return outcome;
  },
});

const farm = await BuildHarness.forFile({ steps: { gather } });

await farm.start(`
  workers: { here: { type: local } }
  builders:
    ages:
      workers: here
      steps:
        - command: for name in same old touched; do printf 1 > $name.xml; done
        - type: gather
          command: printf 1 > same.xml; chmod 600 touched.xml; printf 2 > new.xml; touch -t 200101010000 new.xml; exit 1
          globs: ['*.xml']
    places:
      workers: here
      steps:
        - type: gather
          command: >
            mkdir -p a/b/dir.xml .git node_modules/x .hidden; ln -s .. a/loop; mkfifo pipe.xml;
            touch top.xml 'a/b/ñ 1.xml' a/not.xml .git/g.xml node_modules/x/n.xml node_modules/x/n.tap .hidden/h.xml ../up.txt
          globs: ['**/*.xml', top.xml, '**/node_modules/**/*.tap', ../up.txt, '!**/not.xml', missing/*]
    sizes:
      workers: here
      steps:
        - type: gather
          command: truncate -s 257M 0-huge; truncate -s 3M 1-large; for n in $(seq 10000 19999); do printf $n > $n; done
          globs: ['*']
`);

async function filesOf(builder: string): Promise<string[]> {
  return (await farm.text(await farm.build(builder), 'gather', 'files')).split('\n');
}

test('a file is fresh if the command wrote it, whatever its content and time', async () => {
  expect(await filesOf('ages')).toEqual([
    'new.xml:fresh:2',
    'old.xml:stale:',
    'same.xml:fresh:1',
    'touched.xml:stale:',
  ]);
});

test('globs find each plain file once, and enter .git and node_modules only by name', async () => {
  expect((await filesOf('places')).map((line) => line.split(':')[0])).toEqual([
    '.hidden/h.xml',
    'a/b/ñ 1.xml',
    'top.xml',
    'node_modules/x/n.tap',
    '../up.txt',
  ]);
});

test('ten thousand files arrive, and one that is too large costs no other its place', async () => {
  const small = Array.from({ length: 10_000 }, (_, n) => `${10_000 + n}:fresh:${10_000 + n}`);
  expect(await filesOf('sizes')).toEqual(['0-huge:too large:', `1-large:fresh:${3 * 2 ** 20}`, ...small]);
});
