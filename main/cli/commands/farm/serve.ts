import { type Command, Option } from 'commander';
import { collectGarbageOnceIdle } from '../../../concurrency/collect-garbage.ts';
import { InvalidConfig } from '../../../config/invalid-config.ts';
import { UserError } from '../../../errors/user-error.ts';
import type { Installation } from '../../../files/installation.ts';
import type { ConfigError } from '../../../model/views/farm/farm.ts';
import type { Address } from '../../../text/address.ts';
import { address, wholeNumber } from '../../arguments.ts';
import { homeOf } from '../../connect.ts';
import { signalsOf } from '../../terminal/signals.ts';

export function addServe(program: Command, installation: Installation): void {
  const command = program
    .command('serve')
    .description('run the master in the foreground')
    .option('--listen <host:port>', 'the address to listen on; port 0 picks a free port', address)
    .addOption(
      new Option('--inspect [port]', 'let a debugger attach, on loopback only')
        .preset('9229')
        .argParser(wholeNumber),
    );

  command.action(async ({ listen, inspect }: { listen?: Address; inspect?: number }) => {
    const { startMaster } = await import('../../../master.ts');
    const home = homeOf(command);
    const inspector = inspect === undefined ? undefined : await openInspector(inspect);
    // An uncaught error is only reported. Neither a plugin's stray promise nor a damaged database may end the master.
    let report: (error: unknown) => void = (error) => console.error(error);
    process.on('uncaughtException', (error) => report(error));
    const master = await startMaster({ home, installation, listen });
    report = (error) => master.report(error);

    if (inspector) Object.assign(globalThis, { headrace: master.internals });

    const signals = signalsOf(process.platform);
    for (const signal of signals.end) process.on(signal, () => void master.close());
    for (const signal of signals.reload) process.on(signal, () => void master.reload().then(printErrors));

    printErrors(master.configErrors);
    console.log(`The master of ${home.folder} is running at ${master.url}`);
    if (master.tlsUrl) console.log(`It serves HTTPS on port ${new URL(master.tlsUrl).port || '443'}.`);
    console.log(
      `Sign in with this one-time link, or get another from "headrace open": ${master.signInLink()}`,
    );
    process.send?.('ready');
    // Loading the code and the configuration leaves much garbage, which an idle master would keep for long.
    collectGarbageOnceIdle();
    await master.closed;
    // Node would otherwise wait for the debugger to leave.
    inspector?.close();
    // A plugin's timer must not keep the process alive.
    process.exit();
  });
}

async function openInspector(port: number): Promise<{ close(): void }> {
  const inspector = await import('node:inspector');
  if (port <= 65_535 && !inspector.url()) inspector.open(port, '127.0.0.1');
  if (!inspector.url())
    throw new UserError(
      'invalid',
      `A debugger cannot be served on port ${port}. Choose another, or 0 for a free one.`,
    );
  console.error(
    'Every account on this machine can now run code in the master. Its objects are in "headrace".',
  );
  return inspector;
}

function printErrors(errors: ConfigError[]): void {
  if (errors.length > 0)
    console.error(`${new InvalidConfig(errors).message}\nThe file takes effect once it is fixed.`);
}
