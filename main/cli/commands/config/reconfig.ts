import type { Command } from 'commander';
import { withBasedir } from '../../../buildbot/flags/basedir.ts';
import { connect, remoteCommand } from '../../connect.ts';

export function addReconfig(program: Command): void {
  const command = remoteCommand(program, 'reconfig', 'apply farm.yaml now, or list its errors');
  withBasedir(command)
    .alias('sighup')
    .action(async () => {
      await (await connect(command)).post('/config/reload', {});
      console.log('farm.yaml is applied.');
    });
}
