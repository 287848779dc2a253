import type { Command } from 'commander';
import { sizeInWords } from '../../../text/sizes.ts';
import { wholeNumber } from '../../arguments.ts';
import { connect, readingCommand } from '../../connect.ts';
import { buildsNumbered } from '../../matrix.ts';
import { listArtifacts, saveArtifact } from '../../save-artifacts.ts';
import { type BuilderAnswer, plain, printEach, table } from '../../terminal/output.ts';

export function addArtifacts(program: Command): void {
  const command = readingCommand(program, 'artifacts <builder>', "list or save a build's artifacts");
  command.argument('<number>', "the build's number", wholeNumber);
  command.option('--save <dir>', 'save the artifacts in this folder');
  command.action(async (name: string, number: number, { save }: { save?: string }) => {
    const client = await connect(command);
    const answers: BuilderAnswer[] = [];
    for (const build of await buildsNumbered(client, name, number)) {
      const { builder } = build;
      const items = await listArtifacts(client, build);
      // The builders of a matrix tend to make files of the same names.
      const below = builder === name ? '' : `${builder}/`;
      if (save !== undefined)
        for (const item of items) await saveArtifact(save, below + item.path, item, client, build);
      const rows = items.map(({ path, size, step, loss }) => [
        plain(path),
        loss ?? sizeInWords(size),
        plain(step),
      ]);
      const text = (): string => table(['path', 'size', 'step'], rows, 'There are no artifacts.');
      answers.push({ builder, data: { items, next: null }, text });
    }
    printEach(command, name, answers);
  });
}
