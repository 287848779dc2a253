import type { LoggedChange } from '../adapted/adapter.ts';
import type { ClientFolder } from '../adapted/client-folder.ts';
import { MAX_HISTORY } from '../adapted/poll-tips.ts';
import { all, type Element, parseXml, textOf } from '../adapted/xml.ts';

export function darcs(dir: ClientFolder, args: string[], tolerate?: number): Promise<string> {
  return dir.run(['darcs', ...args], { env: { DARCS_DONT_ESCAPE_8BIT: '1' }, tolerate });
}

/** Newest first. */
export async function patchesOf(
  dir: ClientFolder,
  location: string,
  ...flags: string[]
): Promise<Omit<LoggedChange, 'branch'>[]> {
  const log = await darcs(dir, ['log', `--repo=${location}`, '--xml-output', ...flags]);
  return all(parseXml(log), 'patch').map((patch) => {
    const { hash = '', author = '', date = '' } = patch.attributes;
    const comment = textOf(patch, 'comment').replace(/^Ignore-this: \w+\n?/, '');
    return {
      revision: hash,
      who: author,
      committedAt: Date.parse(date.replace(/^(....)(..)(..)(..)(..)(..)$/, '$1-$2-$3T$4:$5:$6Z')) || 0,
      comments: `${textOf(patch, 'name')}\n\n${comment.trim()}`.trim(),
      files: all(patch, 'summary').flatMap(({ children }) => children.flatMap(filesOf)),
    };
  });
}

export async function historyOf(dir: ClientFolder, location: string): Promise<string[]> {
  return (await patchesOf(dir, location, `--max-count=${MAX_HISTORY}`)).map(({ revision }) => revision ?? '');
}

function filesOf({ name, attributes: { from = '', to = '' }, text }: Element): string[] {
  return name === 'move' ? [from, to] : name.endsWith('_file') ? [text.trim()] : [];
}
