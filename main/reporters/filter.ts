import type { ReportFilter } from '../model/farm.ts';
import { pipelineOfName, standsFor } from '../model/pipeline.ts';
import { policyOfView } from '../model/policy.ts';
import { isFailure } from '../model/result.ts';
import { matcher } from '../patterns/globs.ts';
import { type ReportEvent, type StartedBuild, turnOf } from '../sdk/report.ts';

/** Whether a build lost its worker and is queued again. The next build is reported in its place. */
export function isToBeRepeated(event: ReportEvent): boolean {
  return event.kind === 'finished' && event.build.result === 'retry' && event.build.buildsets.length === 0;
}

/** The filter is about builds and their branches, so any other event passes. */
export function passes(filter: ReportFilter, event: ReportEvent): boolean {
  if (event.kind === 'commit') {
    const { repository, branch, name, category } = event.commit;
    const isCovered =
      category === undefined ? coversPipeline(filter, repository) : covers(filter, name, category);
    return isCovered && hearsOfRef(filter, branch);
  }
  if (!('build' in event)) return true;
  const { build } = event;
  const others = event.kind === 'culprit' ? (event.culprit.otherBuilders ?? []) : [];
  const isConcerned = [build.builder, ...others].some((builder) => concerns(filter, { ...build, builder }));
  return isConcerned && suitsMode(filter, event);
}

export function covers(
  { builders, categories }: ReportFilter,
  builder: string,
  category: string | null,
): boolean {
  if (builders && !builders.some((name) => standsFor(name, builder))) return false;
  return !categories || (category !== null && categories.includes(category));
}

function coversPipeline({ builders }: ReportFilter, repository: string): boolean {
  return builders?.some((name) => pipelineOfName(name) === repository) ?? true;
}

function concerns(filter: ReportFilter, build: StartedBuild): boolean {
  const { reporterOption } = policyOfView(build);
  if (reporterOption && !filter[reporterOption]) return false;
  return covers(filter, build.builder, build.category) && hearsOfRef(filter, build.branch);
}

function hearsOfRef(filter: ReportFilter, branch: string | null): boolean {
  const { branches } = filter;
  // A pull request's ref is chosen by its option, not by `branches`. That holds for a try on top of one too.
  const optionOfRef = policyOfView({ branch }).reporterOption;
  if (optionOfRef) return filter[optionOfRef];
  return !branches || (branch !== null && matcher(branches)(branch));
}

function suitsMode({ mode }: ReportFilter, event: Extract<ReportEvent, { build: unknown }>): boolean {
  if (mode === 'all' || event.kind === 'culprit') return true;
  if (event.kind !== 'finished') return false;
  if (mode === 'failing') return isFailure(event.build.result);
  const turn = turnOf(event.build);
  return mode === 'problem' ? turn === 'broken' : turn !== null;
}

const MODES: Record<ReportFilter['mode'], string> = {
  all: 'Every build',
  failing: 'Every failure',
  problem: 'New failures',
  change: 'New failures and fixes',
};

export function filterInWords(filter: ReportFilter): string {
  const { mode, builders, categories, branches, tries, pullRequests } = filter;
  if (builders?.length === 0) return 'No builds';
  const limit = (word: string, names: readonly string[] | null): string =>
    names ? ` ${word} ${names.join(', ')}` : '';
  const limits = limit('of', builders) + limit('in', categories) + limit('on', branches);
  const extras = [tries && 'tries', pullRequests && 'pull requests'].filter(Boolean).join(' and ');
  return `${MODES[mode]}${limits}${extras && `, with ${extras}`}`;
}
