import type { Command } from 'commander';
import { systemClock } from '../../../concurrency/clock.ts';
import { InvalidConfig } from '../../../config/invalid-config.ts';
import { homeOf } from '../../connect.ts';
import { print } from '../../terminal/output.ts';

export function addExpand(program: Command): void {
  const command = program
    .command('expand <builder>')
    .description("print a builder's steps, including the steps that its factory makes")
    .option('--write', 'replace the factory in farm.yaml with its steps')
    .option('--json', 'print JSON');
  command.action(async (builder: string, { write }: { write?: boolean }) => {
    const [{ LiveConfig }, { printBlock }, { expandFactory, stepsOf }, { builtIns }] = await Promise.all([
      import('../../../config/live-config.ts'),
      import('../../../config/editing/print.ts'),
      import('../../../config/editing/expand-factory.ts'),
      import('../../../built-ins.ts'),
    ]);
    const config = new LiveConfig(homeOf(command).config, builtIns, systemClock, () => undefined);
    const errors = await config.reload();
    if (errors.length > 0) throw new InvalidConfig(errors);
    const { catalog, farm } = config.current;
    const entry = farm.builders.get(builder)?.group ?? builder;

    const { made, own } = stepsOf(await config.text(), catalog, entry);
    const expanded = { steps: [...made, ...own] };
    if (write)
      await config.edit((text) => ({ text: expandFactory(text, catalog, entry), note: `Expanded ${entry}` }));
    print(command, expanded, () =>
      write ? `In ${config.file}, "${entry}" now has plain steps.` : printBlock(expanded, 0, true).trimEnd(),
    );
  });
}
