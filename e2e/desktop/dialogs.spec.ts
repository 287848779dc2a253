import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { TestRepository } from '../support/git-repository.ts';
import { press } from '../ui/farm.fixture.ts';
import { farmThatRuns, test } from './app.fixture.ts';

test("a project's folder is chosen in the system's dialog, and cancelling that changes nothing", async ({
  farm,
  desktop,
  launch,
}) => {
  const repository = await TestRepository.create(join(farm.folder, 'my widget'));
  await repository.commit({ Makefile: 'all:\n\ttrue\n' });
  // The dialog opens in the user's home.
  desktop.env.HOME = repository.folder;
  const { window } = await launch();
  await window.getByLabel('Folder or repository URL').fill('typed');
  await press(window, 'Choose folder');
  await desktop.answerFileDialog('Choose a folder', 'Escape');
  await expect(window.getByLabel('Folder or repository URL')).toHaveValue('typed');

  await press(window, 'Choose folder');
  await desktop.answerFileDialog('Choose a folder', 'alt+o');
  await expect(window.getByRole('button', { name: 'Add and build' })).toBeVisible();
  await expect(window.getByRole('main')).toContainText(repository.folder);
});

test("a log and an artifact are saved under the names typed in the system's dialog", async ({
  farm,
  desktop,
  launch,
}) => {
  const command = "echo first; echo second; mkdir out; printf 'a\\000\\377' > 'out/ñ #1.bin'";
  await farm.write('farm.yaml', farmThatRuns(command, { type: 'upload', src: 'out' }));
  const { electron, window } = await launch();
  const saved = await electron.evaluate(({ app }) => app.getPath('downloads'));
  const contentsOf = (name: string) => () => readFile(join(saved, name), 'latin1').catch(() => undefined);
  await farm.build('job');
  await window.getByRole('link', { name: 'job #1, success' }).first().click();

  await window.getByRole('link', { name: 'shell, success' }).click();
  await window.getByRole('link', { name: 'Save the log' }).click();
  await desktop.answerFileDialog('Save job-1-shell-stdio.txt', 'Return', 'kept.txt');
  await expect.poll(contentsOf('kept.txt')).toBe('first\nsecond\n');

  await window.getByRole('tab', { name: 'Artifacts' }).click();
  await window.getByRole('link', { name: 'ñ #1.bin' }).click();
  await desktop.answerFileDialog('Save .* #1.bin', 'Return', 'zipped.bin');
  await expect.poll(contentsOf('zipped.bin')).toBe('a\x00\xff');
  expect(electron.windows()).toEqual([window]);
});
