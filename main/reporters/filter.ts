import type { ReportFilter } from '../model/farm.ts';
import { isPullRequest } from '../model/pull-request.ts';
import { isFailure } from '../model/result.ts';
import { matcher } from '../patterns/globs.ts';
import { type ReportEvent, type StartedBuild, turnOf } from '../sdk/report.ts';

/** Its requests are queued again, and the build that serves them will be reported in its place. */
export function isToBeRepeated(news: ReportEvent): boolean {
  return news.kind === 'finished' && news.build.result === 'retry' && news.build.buildsets.length === 0;
}

/** The filter is about builds, so other news always passes. */
export function passes(filter: ReportFilter, news: ReportEvent): boolean {
  return !('build' in news) || (concerns(filter, news.build) && suitsMode(filter, news));
}

export function covers(
  { builders, categories }: ReportFilter,
  builder: string,
  category: string | null,
): boolean {
  if (builders && !builders.includes(builder)) return false;
  return !categories || (category !== null && categories.includes(category));
}

function concerns(filter: ReportFilter, build: StartedBuild): boolean {
  const { branches, tries, pullRequests } = filter;
  if (build.try && !tries) return false;
  if (!covers(filter, build.builder, build.category)) return false;
  if (isPullRequest(build.branch)) return pullRequests;
  return !branches || (build.branch !== null && matcher(branches)(build.branch));
}

function suitsMode({ mode }: ReportFilter, news: Extract<ReportEvent, { build: unknown }>): boolean {
  if (mode === 'all' || news.kind === 'culprit') return true;
  if (news.kind !== 'finished') return false;
  if (mode === 'failing') return isFailure(news.build.result);
  const turn = turnOf(news.build);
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
