import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { gate, printed } from '../../support/gate.ts';

const PLUGIN = `
  import { definePlugin, defineStep, z } from 'headrace/plugin';
  const options = z.object({ command: z.string() });
  const watch = defineStep({
    options,
    async run(step) {
      const lines = [];
      step.observe(({ text }) => lines.push(text), { log: 'side' });
      step.observe(({ text }) => lines.push(text));
      await step.run({ command: step.options.command, logfiles: { side: 'side.log' } });
      return { result: 'success', text: lines.join() };
    },
  });
  const gather = defineStep({
    options,
    async run(step) {
      const outcome = await step.run({ command: 'printf kept > report', collect: ['report'] });
      await step.run({ command: step.options.command });
      const lines = [];
      for (const file of outcome.files)
        lines.push([file.path, file.state, Buffer.concat(await Array.fromAsync(file.read()))].join(':'));
      step.addLog('files', lines.join('\\n'));
      return outcome;
    },
  });
  export default definePlugin({ steps: { watch, gather } });
`;

const farm = await sharedFarm();
await farm.write('plugin.ts', PLUGIN);
await farm.start('');

/** Builds one step on a builder that is named after its type, and waits until the log has output. */
async function start(type: string, command: string, log = 'stdio') {
  await farm.reconfigure(
    JSON.stringify({
      plugins: ['./plugin.ts'],
      workers: { here: { type: 'local' } },
      builders: { [type]: { workers: 'here', steps: [{ type, command }] } },
    }),
  );
  await farm.force(type);
  return farm.buildWhen(type, 1, ({ steps }) =>
    steps[0].logs.some(({ name, bytes }) => name === log && bytes > 0),
  );
}

test('logfiles are live, and reach observers once each and in the same order across a killed master', async () => {
  const command = `echo one > side.log; ${gate(farm, 'seen').wait}; echo main; ${gate(farm, 'logged').wait}; printf 'two\\nthree' >> side.log`;
  const { builder } = await start('watch', command, 'side');
  await gate(farm, 'seen').open();
  await printed(farm, { builder, number: 1 }, 'watch', 'main');
  await farm.stop('SIGKILL');
  await gate(farm, 'logged').open();
  await farm.start();
  const build = await farm.buildWhen(builder, 1);
  expect([build.steps[0].text, await farm.text(build, 'watch', 'side')]).toEqual([
    'one,main,two,three',
    'one\ntwo\nthree',
  ]);
});

test('masterShell runs once across a killed master', async () => {
  const { builder } = await start(
    'masterShell',
    `echo ran | tee -a runs; ${gate(farm, 'resumed').wait}; echo done`,
  );
  await farm.stop('SIGKILL');
  await farm.start();
  await gate(farm, 'resumed').open();
  const build = await farm.buildWhen(builder, 1);
  expect([build.result, await farm.text(build, 'masterShell')]).toEqual(['success', 'ran\ndone\n']);
  expect(await readFile(join(farm.home, 'runs'), 'utf8')).toBe('ran\n');
});

test('collected files outlast their originals and a killed master, and are never listed as logs', async () => {
  await start('gather', `rm report; echo waiting; ${gate(farm, 'collected').wait}`);
  await farm.stop('SIGKILL');
  await gate(farm, 'collected').open();
  await farm.start();
  const build = await farm.buildWhen('gather', 1);
  expect(await farm.text(build, 'gather', 'files')).toBe('report:fresh:kept');
  expect(build.steps[0].logs.map(({ name }) => name)).toEqual(['stdio', 'files']);
});
