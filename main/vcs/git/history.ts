import type { Commit } from '../../sdk/repository.ts';
import type { Mirror } from './mirror.ts';

const PLAIN = ['-c', 'log.showSignature=false', '-c', 'core.quotePath=false'];

export async function commitsBetween(
  mirror: Mirror,
  good: string,
  bad: string,
  limit: number,
): Promise<Commit[]> {
  const log = ['log', '--stdin', '--topo-order', '--encoding=UTF-8', `--max-count=${limit}`];
  const format = '--format=%H%x00%P%x00%aN <%aE>%x00%ct%x00%s';
  const output = await mirror.run([...PLAIN, ...log, format], `${bad}\n^${good}\n`);
  return output
    .split('\n')
    .filter(Boolean)
    .map((line) => {
      const [revision = '', parents = '', who = '', seconds, summary = ''] = line.split('\0');
      const committedAt = Number(seconds) * 1000;
      return { revision, parents: parents.split(' ').filter(Boolean), who, summary, committedAt };
    });
}

export function diffOf(mirror: Mirror, revision: string): AsyncIterable<Buffer> {
  const options = [
    ...['--format=', '--diff-merges=first-parent', '--no-color', '--no-ext-diff', '--no-textconv'],
    ...['--src-prefix=a/', '--dst-prefix=b/', '--ignore-submodules=none', '--submodule=short'],
  ];
  return mirror.stream([...PLAIN, 'show', '--patch', ...options, '--end-of-options', revision]);
}
