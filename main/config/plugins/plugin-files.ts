import { readFile } from 'node:fs/promises';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Jiti } from 'jiti';
import { decode } from '../../files/encoding.ts';

/** An import by path. A match inside a comment is harmless: it only adds a file to watch. */
const OWN_IMPORT = /\b(?:from|import|require)\s*(?:\(\s*)?["']([./#][^"'\n]*)["']/g;

/**
 * Visits a plugin's file and all that it imports by path, each before it is read. jiti cannot say which
 * these are, since it leaves JSON and plain JavaScript to Node.
 */
export async function visitPluginFiles(
  entry: string,
  jiti: Pick<Jiti, 'esmResolve'>,
  visit: (file: string) => void,
): Promise<void> {
  const files = new Set([entry]);
  for (const file of files) {
    visit(file);
    const bytes = /\.[cm]?[jt]sx?$/.test(file) ? await readFile(file).catch(() => undefined) : undefined;
    for (const [, specifier = ''] of bytes ? decode(bytes).text.matchAll(OWN_IMPORT) : []) {
      const url = jiti.esmResolve(specifier, { parentURL: pathToFileURL(file).href, try: true });
      if (url?.startsWith('file:')) files.add(fileURLToPath(url));
    }
  }
}
