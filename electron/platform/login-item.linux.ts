import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Command, LoginItem } from './login-item.ts';

/** The lines with which a desktop's own settings disable an autostart entry. */
const SWITCHED_OFF = /^(Hidden=true|X-GNOME-Autostart-enabled=false)$/m;

/** A desktop entry in the user's autostart folder. */
export function autostartItem(file: string, { program, args }: Command): LoginItem {
  const command = [program, ...args].map(quote).join(' ');
  return {
    isOn: () => existsSync(file) && !SWITCHED_OFF.test(readFileSync(file, 'utf8')),
    turn(on) {
      rmSync(file, { force: true });
      if (!on) return;
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(
        file,
        `[Desktop Entry]\nType=Application\nName=Headrace\nIcon=headrace-app\nExec=${command}\n`,
      );
    },
  };
}

/** An entry is unescaped twice: as a string of the file, and then as a command. */
function quote(argument: string): string {
  const quoted = `"${argument.replace(/["`$\\]/g, '\\$&')}"`;
  return quoted.replaceAll('\\', '\\\\').replaceAll('\n', '\\n').replaceAll('%', '%%');
}
