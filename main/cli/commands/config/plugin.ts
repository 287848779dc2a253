import type { Command } from 'commander';
import { scaffoldPlugin } from '../../../config/plugins/plugin-scaffold.ts';
import type { Installation } from '../../../files/installation.ts';
import { homeOf } from '../../connect.ts';

export function addPlugin(program: Command, installation: Installation): void {
  program
    .command('plugin')
    .description('write plugins')
    .command('new <name>')
    .description('create a starter plugin, with types for your editor')
    .action(async (name: string, _options, command: Command) => {
      const home = homeOf(command);
      const path = await scaffoldPlugin(home.folder, name, installation.pluginTypes);
      console.log(
        `Wrote ${path} in ${home.folder}. To load it, add this to farm.yaml:\n\nplugins: [${path}]`,
      );
    });
}
