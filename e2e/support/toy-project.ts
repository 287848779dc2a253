import { join } from 'node:path';
import type { ProblemView } from '../../main/model/views/results/problem.ts';
import type { FarmDriver } from './farm-driver.ts';
import { TestRepository } from './git-repository.ts';

/** Each file in `tests/` is a test, and is run as a script. */
const RUNNER = `n=0; code=0
for file in tests/*; do
  n=$((n + 1))
  if said=$(sh "$file"); then echo "ok $n - \${file#tests/}"; else echo "not ok $n - \${file#tests/}"; echo "# $said"; code=1; fi
done
echo "1..$n"; exit $code
`;

export const PASSES = 'exit 0\n';
export const FAILS = 'echo "expected 4, got 5"; exit 1\n';
export const DOES_NOT_COMPILE = 'echo "main.c:3:9: error: expected an expression"; exit 1\n';

/** A git repository whose commits decide what compiles and which tests pass. */
export async function toyProject(farm: FarmDriver, name: string): Promise<TestRepository> {
  const repository = await TestRepository.create(join(farm.home, name));
  await repository.commit({
    'build.sh': PASSES,
    'test.sh': RUNNER,
    'tests/adds': PASSES,
    'tests/carries': PASSES,
  });
  return repository;
}

export function toySteps(repository: string): object[] {
  return [
    { type: 'checkout', repository },
    { type: 'compile', command: 'sh build.sh' },
    { type: 'test', command: 'sh test.sh' },
  ];
}

/** A farm with one local worker, whose builders build the project that is named after the first. */
export function toyFarm(builders: Record<string, object>, more: object = {}): string {
  const names = Object.keys(builders);
  return JSON.stringify({
    workers: { here: { type: 'local' } },
    repositories: Object.fromEntries(
      names.slice(0, 1).map((name) => [name, { type: 'git', url: name, pollInterval: 0 }]),
    ),
    builders: Object.fromEntries(
      names.map((name) => [name, { workers: ['here'], steps: toySteps(names[0]), ...builders[name] }]),
    ),
    ...more,
  });
}

export async function filler(repository: TestRepository, count: number): Promise<void> {
  for (let index = 0; index < count; index++)
    await repository.git('commit', '--allow-empty', '-m', 'Tidy up');
}

/** A builder's problems, oldest first. */
export async function problemsOf(farm: FarmDriver, builder: string): Promise<ProblemView[]> {
  return (await farm.list<ProblemView>(`/problems?builder=${builder}`)).reverse();
}

/** Waits until none of a builder's problems is being bisected. */
export function verdicts(farm: FarmDriver, builder: string): Promise<ProblemView[]> {
  return farm.until(async () => {
    const problems = await problemsOf(farm, builder);
    return problems.every(({ bisection }) => bisection?.state !== 'running') && problems;
  });
}
