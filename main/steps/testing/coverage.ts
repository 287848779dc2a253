import { posix } from 'node:path';
import { sliced } from '../../concurrency/sliced.ts';
import { matcher } from '../../patterns/globs.ts';
import type { CollectedFile, Step, StepOutcome } from '../../sdk/step.ts';

const MAX_NOTED_ERRORS = 100;

/** Reads the coverage reports among a command's files. One that is missing or unreadable gives `warnings`. */
export async function withCoverage(
  step: Step,
  outcome: StepOutcome,
  { globs, files, workdir }: { globs: readonly string[]; files: readonly CollectedFile[]; workdir?: string },
): Promise<StepOutcome> {
  const reports = new Set<CollectedFile>();
  const missing: string[] = [];
  for (const glob of globs.filter((each) => !each.startsWith('!'))) {
    const matches = await matching(glob, files);
    if (matches.length === 0) missing.push(`the coverage report ${glob} is missing`);
    // Beside a fresh report, an old one is no error: an earlier step or batch may have written it.
    const fresh = matches.filter(({ state }) => state !== 'stale');
    for (const file of fresh.length > 0 ? fresh : matches.slice(0, 1)) reports.add(file);
  }
  const errors = [...missing, ...(reports.size > 0 ? await step.addCoverage([...reports], workdir) : [])];
  const [first] = errors;
  if (first === undefined) return outcome;

  step.note(['The coverage is incomplete:', ...errors.slice(0, MAX_NOTED_ERRORS)].join('\n  '));
  // Many tools write no report once a test has failed, and the failure is what the step's text should tell.
  if (outcome.result !== 'success' && outcome.result !== 'warnings') return outcome;
  const more = errors.length > 1 ? ` (and ${errors.length - 1} more)` : '';
  return { ...outcome, result: 'warnings', text: [outcome.text, first + more].filter(Boolean).join('; ') };
}

async function matching(glob: string, files: readonly CollectedFile[]): Promise<CollectedFile[]> {
  const isMatch = matcher([posix.normalize(glob)]);
  const matches: CollectedFile[] = [];
  for await (const file of sliced(files)) if (isMatch(file.path)) matches.push(file);
  return matches;
}
