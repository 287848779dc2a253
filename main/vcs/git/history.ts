import type { Commit } from '../../sdk/repository.ts';
import type { Mirror } from './mirror.ts';

const PLAIN = ['-c', 'log.showSignature=false', '-c', 'core.quotePath=false'];

export function commitsBetween(mirror: Mirror, good: string, bad: string, limit: number): Promise<Commit[]> {
  return logCommits(mirror, ['--topo-order', `--max-count=${limit}`], [bad, `^${good}`]);
}

export async function logCommits(
  mirror: Mirror,
  options: string[],
  revisions: readonly string[],
): Promise<Commit[]> {
  const log = [
    'log',
    ...options,
    '--stdin',
    '--encoding=UTF-8',
    '--format=%H%x00%P%x00%aN <%aE>%x00%ct%x00%s',
  ];
  const output = await mirror.run([...PLAIN, ...log], [...revisions, ''].join('\n'));
  return output
    .split('\n')
    .filter(Boolean)
    .map((line) => {
      const [revision = '', parents = '', who = '', seconds, summary = ''] = line.split('\0');
      const committedAt = Number(seconds) * 1000;
      return { revision, parents: parents.split(' ').filter(Boolean), who, summary, committedAt };
    });
}

export function diffOf(mirror: Mirror, revision: string, since?: string): AsyncIterable<Buffer> {
  const options = [
    ...['--patch', '--find-renames', '--no-color', '--no-ext-diff', '--no-textconv'],
    ...['--src-prefix=a/', '--dst-prefix=b/', '--ignore-submodules=none', '--submodule=short'],
  ];
  const command = since ? ['diff'] : ['show', '--format=', '--diff-merges=first-parent'];
  const revisions = since ? [since, revision] : [revision];
  return mirror.stream([...PLAIN, ...command, ...options, '--end-of-options', ...revisions, '--']);
}
