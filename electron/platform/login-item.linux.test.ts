import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../main/workers/workers.fixture.ts';
import { autostartItem } from './login-item.linux.ts';

test('an autostart entry quotes its command, heeds the desktop’s own switch, and is removed', () => {
  const file = join(scratchFolder(), 'autostart/headrace.desktop');
  const item = autostartItem(file, { program: '/opt/Head race', args: ['$a "b" 5%\\\n'] });
  expect(item.isOn()).toBe(false);
  item.turn(true);
  expect(item.isOn()).toBe(true);
  expect(readFileSync(file, 'utf8')).toContain(String.raw`Exec="/opt/Head race" "\\$a \\"b\\" 5%%\\\\\n"`);
  appendFileSync(file, 'Hidden=true\n');
  expect(item.isOn()).toBe(false);
  item.turn(false);
  expect(existsSync(file)).toBe(false);
});
