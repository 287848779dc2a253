import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/farm.ts';
import { pages } from './pages.ts';

const withoutBlocks = (text: string) => text.replace(/^```.*?^```/gms, '');

/** As GitHub makes them. */
function anchorsOf(text: string): string[] {
  return [...withoutBlocks(text).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

function linksOf(page: string): { file: string; anchor?: string }[] {
  const text = withoutBlocks(pages.get(page)).replace(/`[^`\n]*`/g, '');
  return [...text.matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    file: path ? join(dirname(page), path) : page,
    anchor,
  }));
}

test.each([...pages.keys()])('each link of %s leads somewhere', (page) => {
  const broken = linksOf(page).filter(
    ({ file, anchor }) =>
      !existsSync(join(ROOT, file)) || (anchor && !anchorsOf(pages.get(file)).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

test('the index lists every page', () => {
  const linked = linksOf('docs/README.md');
  expect([...pages.keys()].filter((page) => !linked.some(({ file }) => file === page)).sort()).toEqual([
    'README.md',
    'docs/README.md',
  ]);
});
