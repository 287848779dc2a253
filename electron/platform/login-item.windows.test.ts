import { expect, test, vi } from 'vitest';
import { runKeyItem } from './login-item.windows.ts';

const command = { program: 'C:\\Users\\Ada L\\Headrace.exe', args: ['--home=C:\\my farm'] };

test('the program is quoted and its arguments are not, both to write and to read', () => {
  const registry = { getLoginItemSettings: vi.fn().mockReturnValue({}), setLoginItemSettings: vi.fn() };
  const item = runKeyItem(registry, command);
  item.turn(true);
  item.isOn();
  const entry = { path: '"C:\\Users\\Ada L\\Headrace.exe"', args: ['--home=C:\\my farm'] };
  expect(registry.setLoginItemSettings).toHaveBeenCalledWith({ ...entry, openAtLogin: true });
  expect(registry.getLoginItemSettings).toHaveBeenCalledWith(entry);
});

test.each([
  ['is on', true, true, true],
  ['is off when Task Manager has disabled it', true, false, false],
  ['is off when it starts another home', false, true, false],
])('an entry %s', (_name, openAtLogin, executableWillLaunchAtLogin, isOn) => {
  const getLoginItemSettings = vi.fn().mockReturnValue({ openAtLogin, executableWillLaunchAtLogin });
  expect(runKeyItem({ getLoginItemSettings, setLoginItemSettings: vi.fn() }, command).isOn()).toBe(isOn);
});
