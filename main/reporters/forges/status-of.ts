import { type Farm, repositoriesOf } from '../../model/farm.ts';
import { policyOfView } from '../../model/policy.ts';
import { isFullRevision } from '../../model/source/revision.ts';
import { type FinishedBuild, oneLine, OUTCOMES, type Report, type StartedBuild } from '../../sdk/report.ts';
import { inWords } from '../../text/durations.ts';
import type { CommitStatus } from './forge.ts';

function outcomeOf({ result, startedAt, finishedAt, text, isReused }: FinishedBuild): string {
  if (isReused) return `${OUTCOMES[result]} with the same inputs`;
  const time = inWords(Date.parse(finishedAt) - Date.parse(startedAt));
  return [`${OUTCOMES[result]} after ${time}`, oneLine(text)].filter(Boolean).join('. ');
}

/** Whether a build may check out a later revision than it starts with, which would stay pending for ever. */
function takesLatest(farm: Farm, { builder }: StartedBuild): boolean {
  return farm.builders.get(builder)?.steps.some(({ options }) => options.alwaysUseLatest) ?? false;
}

/** Whether a report is about a commit that the repository's forge has. */
export function isAboutCommit(report: Report, farm: Farm, repository: string | undefined): boolean {
  if ('commit' in report)
    return report.commit.repository === repository && isFullRevision(report.commit.revision);
  if (!('build' in report)) return false;
  const { build, kind } = report;
  if (!policyOfView(build).setsCommitStatus || !isFullRevision(build.revision ?? '')) return false;
  if (kind === 'started' && takesLatest(farm, build)) return false;
  return (build.repository ?? repositoriesOf(farm, build.builder)[0]) === repository;
}

export function statusOf(
  report: Extract<Report, { build: unknown } | { commit: unknown }>,
  prefix: string,
): CommitStatus {
  const contextOf = (name: string): string => (prefix ? `${prefix}/${name}` : name);
  if ('commit' in report) {
    const { revision, branch, result, name, text, url } = report.commit;
    return { revision, branch, result, url, context: contextOf(name), description: oneLine(text) };
  }
  const { builder, number, revision, branch, worker, url } = report.build;
  const isOver = report.kind === 'finished';
  return {
    revision: revision ?? '',
    branch,
    result: isOver ? report.build.result : null,
    context: contextOf(builder),
    description: `#${number} ${isOver ? outcomeOf(report.build) : `is running on ${worker}`}`,
    url,
  };
}
