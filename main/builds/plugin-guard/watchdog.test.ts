import { execa } from 'execa';
import { expect, test } from 'vitest';

test('a process whose plugin spins for too long is ended, and says why', async () => {
  const script = `
    const { Watchdog } = await import(${JSON.stringify(new URL('watchdog.ts', import.meta.url))});
    new Watchdog(1, console.error, 200).onCall();
    for (;;);`;
  const flags = ['--experimental-transform-types', '--input-type=module', '--eval', script];
  const { signal, stderr } = await execa(process.execPath, flags, { reject: false, timeout: 20_000 });
  expect(signal).toBe('SIGKILL');
  expect(stderr).toContain('A plugin does not return, so the master ends.');
});
