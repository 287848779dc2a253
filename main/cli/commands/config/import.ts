import { type Command, Option } from 'commander';
import { systemClock } from '../../../concurrency/clock.ts';
import type { LiveConfig } from '../../../config/live-config.ts';
import { UserError } from '../../../errors/user-error.ts';
import type { Installation } from '../../../files/installation.ts';
import { importedWorkerTypes } from '../../../model/imported-worker-types.ts';
import type { ImportedFarm, ImportRequest } from '../../../model/views/farm/buildbot.ts';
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
    .option('--store-secrets', "store the configuration's passwords as secrets in the farm's home", false)
    .option('--add', "add its entries to the farm's farm.yaml, instead of printing them")
    .option('--json', 'print JSON');

  command.action(
    async (given: string, { python, workers, storeSecrets, add }: Omit<ImportRequest, 'file'>) => {
      const [{ importBuildbot }, { findMasterCfg }, { builtIns }, { LiveConfig }] = await Promise.all([
        import('../../../buildbot/importer/import.ts'),
        import('../../../buildbot/importer/record.ts'),
        import('../../../built-ins.ts'),
        import('../../../config/live-config.ts'),
      ]);
      const file = await findMasterCfg(given);
      const home = homeOf(command);
      console.error(`${file} is a Python program. It is now run with your rights, as Buildbot would run it.`);
      const imported = await importBuildbot(
        { file, python, workers, storeSecrets },
        {
          recorder: installation.buildbotRecorder,
          catalog: builtIns,
          vault: new FileVault(home.secrets),
          configFile: home.config,
        },
      );
      const config = new LiveConfig(home.config, builtIns, systemClock, () => undefined);
      await config.reload();
      await (add ? addAndReport : printAndReport)(command, imported, config);
    },
  );
}

async function printAndReport(command: Command, farm: ImportedFarm, config: LiveConfig): Promise<void> {
  print(command, farm, () => farm.text.replace(/\n$/, ''));
  if (!command.opts().json) {
    const { removes } = await config.check(farm.text);
    const lost = removes.map(({ section, names }) => plain(`  ${section}: ${names.join(', ')}`));
    const advice = [
      `To use the farm, save the output as ${config.file}.`,
      ...(lost.length > 0
        ? ['That would remove these from the present farm. "--add" keeps them.', ...lost]
        : []),
    ];
    console.error(report(farm, [advice.join('\n')]));
  }
  if (hasErrors(farm))
    throw new UserError('failed', 'This farm.yaml does not load until the lines marked ERROR are corrected.');
}

async function addAndReport(command: Command, imported: ImportedFarm, config: LiveConfig): Promise<void> {
  const { addToFarm } = await import('../../../buildbot/importer/add-to-farm.ts');
  let farm = imported;
  await config.edit(async () => {
    farm = await addToFarm(imported, config);
    if (!hasErrors(farm)) return { text: farm.text, note: 'Imported from Buildbot' };
    console.error(report(farm, []));
    throw new UserError(
      'failed',
      'Nothing was added. Correct master.cfg, or import it in the app and edit it there.',
    );
  });
  if (!command.opts().json) console.error(report(farm, farm.addedTo?.remarks.map(plain) ?? []));
  print(command, farm, () => `Added the imported entries to ${config.file}.`);
}

function hasErrors({ notes }: ImportedFarm): boolean {
  return notes.some(({ kind }) => kind === 'error');
}

function report({ notes, secrets }: ImportedFarm, closing: string[]): string {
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
  return ['', ...lists, ...states, ...closing].join('\n\n').slice(1);
}
