import { type Command, Option } from 'commander';
import { UserError } from '../../../errors/user-error.ts';
import type { Installation } from '../../../files/installation.ts';
import { importedWorkerTypes } from '../../../model/imported-worker-types.ts';
import type { ImportedFarm, ImportRequest } from '../../../model/views/buildbot.ts';
import { FileVault } from '../../../secrets/file-vault.ts';
import { homeOf } from '../../connect.ts';
import { plain, print } from '../../terminal/output.ts';

const HEADINGS = { error: 'Errors to fix', todo: 'Not carried over', note: 'Different, or not needed' };

export function addImport(program: Command, installation: Installation): void {
  const command = program
    .command('import <master.cfg>')
    .description('run a Buildbot configuration with Python, and print its farm.yaml')
    .option('--python <program>', 'the interpreter (default: python3, or else python)')
    .addOption(
      new Option('--workers <type>', 'the type for workers that dial in to Buildbot')
        .choices(importedWorkerTypes)
        .default('inbound'),
    )
    .option('--store-secrets', "store its passwords in the farm's home", false)
    .option('--json', 'print JSON');

  command.action(async (given: string, { python, workers, storeSecrets }: Omit<ImportRequest, 'file'>) => {
    const [{ importBuildbot }, { findMasterCfg }, { builtIns }] = await Promise.all([
      import('../../../buildbot/importer/import.ts'),
      import('../../../buildbot/importer/record.ts'),
      import('../../../built-ins.ts'),
    ]);
    const file = await findMasterCfg(given);
    const home = homeOf(command);
    console.error(`${file} is a Python program. It is now run with your rights, as Buildbot would run it.`);
    const farm = await importBuildbot(
      { file, python, workers, storeSecrets },
      {
        recorder: installation.buildbotRecorder,
        catalog: builtIns,
        vault: new FileVault(home.secrets),
        configFile: home.config,
      },
    );
    print(command, farm, () => farm.text.replace(/\n$/, ''));
    if (!command.opts().json) console.error(report(farm, home.config));
    if (farm.notes.some(({ kind }) => kind === 'error'))
      throw new UserError(
        'failed',
        'This farm.yaml does not load until the lines marked ERROR are corrected.',
      );
  });
}

function report({ notes, secrets }: ImportedFarm, configFile: string): string {
  const lists = [...Map.groupBy(notes, ({ kind }) => kind)].map(([kind, ofKind]) =>
    [
      `${HEADINGS[kind]}:`,
      ...ofKind.map(({ file, line, message }) => plain(`  ${file}:${line}  ${message}`)),
    ].join('\n'),
  );
  const advice = {
    stored: 'Stored as secrets',
    'not stored': 'These secrets need values, from --store-secrets or "headrace secret set"',
    taken: 'These secrets had other values, and keep them',
  };
  const states = [...Map.groupBy(secrets, ({ state }) => state)].map(
    ([state, those]) => `${advice[state]}: ${those.map(({ name }) => name).join(', ')}.`,
  );
  return ['', ...lists, ...states, `To use the farm, save the output as ${configFile}.`]
    .join('\n\n')
    .slice(1);
}
