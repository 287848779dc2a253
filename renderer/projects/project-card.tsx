import { clsx } from 'clsx';
import { CircleMinus } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { progressText } from '../../main/model/build-state.ts';
import type { CommitBrief, ProjectView, RefView } from '../../main/model/views/results/project-status.ts';
import { nameWithin } from '../activity/columns.ts';
import { buildPath, commitPath, namedPath, withQuery } from '../api/paths.ts';
import { useList } from '../api/queries.ts';
import { Due } from '../changes/outcome.tsx';
import { authorName, plural, shortRevision } from '../format/text.ts';
import { Badge } from '../ui/badge.tsx';
import { BuildLink } from '../ui/build-link.tsx';
import { CommitLink } from '../ui/commit-link.tsx';
import { RefName } from '../ui/ref-name.tsx';
import { toneOf } from '../ui/status.tsx';
import { ErrorText, Line } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { lookOfCommit, lookOfRef, StateBadge, StateIcon } from './commit-state.tsx';
import { FailureList } from './failure-list.tsx';
import { PipelineError } from './pipeline-error.tsx';
import { refPath } from './queries.ts';

const MOST_FAILURES = 2;
const STRIP_LENGTH = 12;

export const CARD = 'flex min-w-0 flex-col overflow-hidden rounded-xl border bg-raised shadow-xs';

export function ProjectCard({ project }: { project: ProjectView }): ReactNode {
  const { name, error, defaultBranch, failures, commits, active } = project;
  const builders = useList('builders').data?.filter(({ repositories }) => repositories[0] === name) ?? [];
  const missing = [...new Set(builders.flatMap((builder) => builder.missing))];
  const look = lookOfRef(defaultBranch);
  const isRed = look.status === 'failure';
  return (
    <li aria-label={name} data-tone={toneOf(look.status)} className={clsx(CARD, isRed && 'border-tone-line')}>
      <div className={clsx('px-4 pt-3 pb-2.5', isRed && 'bg-tone-soft')}>
        <div className="flex items-center gap-2.5">
          <h2 className="flex min-w-0 text-lg leading-6 font-semibold">
            <Link href={namedPath('repositories', name)} title={name} className="truncate hover:underline">
              {name}
            </Link>
          </h2>
          <span className="mr-auto flex max-w-1/4 shrink-0 text-sm text-muted">
            {defaultBranch?.name && <RefName name={defaultBranch.name} />}
          </span>
          <StateBadge {...look} />
        </div>
        {defaultBranch ? (
          <LatestCommit repository={name} commit={defaultBranch.commit} />
        ) : (
          <p className="text-sm leading-6 text-muted">No commit of its default branch is known yet.</p>
        )}
        <CommitStrip repository={name} commits={commits} />
      </div>
      <div
        className={clsx('flex flex-col gap-1.5 border-t px-4 py-2 empty:hidden', isRed && 'border-tone-line')}
      >
        {error && <ErrorText>{`The last poll failed: ${error}`}</ErrorText>}
        {!error && missing.map((message) => <ErrorText key={message}>{message}</ErrorText>)}
        <PipelineError project={project} />
        {failures.length > 0 && <FailureList repository={name} failures={failures.slice(0, MOST_FAILURES)} />}
        {failures.length > MOST_FAILURES && (
          <Link
            href={refPath(name, null)}
            className="w-fit pl-5.5 text-sm leading-6 text-link hover:underline"
          >
            More failures
          </Link>
        )}
        {defaultBranch && defaultBranch.notRunHere > 0 && (
          <Link
            href={commitPath(name, defaultBranch.commit.revision)}
            className="flex w-fit items-center gap-1.5 text-sm leading-6 text-muted hover:text-ink hover:underline"
          >
            <CircleMinus size={14} />
            {plural(defaultBranch.notRunHere, 'job')} not run here
          </Link>
        )}
        {project.runningCount > 0 && <Running project={project} />}
        {defaultBranch?.commit.dueAt && <Due time={defaultBranch.commit.dueAt} />}
      </div>
      <div className="flex grow flex-col justify-between border-t px-4 py-1.5 text-sm">
        <ul aria-label="Active branches">
          {active.map((each) => (
            <ActiveRef key={each.name} repository={name} branch={each} />
          ))}
        </ul>
        <Counts project={project} />
      </div>
    </li>
  );
}

function LatestCommit({ repository, commit }: { repository: string; commit: CommitBrief }): ReactNode {
  return (
    <div className="flex items-baseline gap-2 text-sm leading-6">
      <CommitLink repository={repository} {...commit} />
      {commit.who && <Line text={authorName(commit.who)} className="ml-auto max-w-20 shrink-0 text-muted" />}
      <span className="text-muted">{commit.when && <RelativeTime time={commit.when} />}</span>
    </div>
  );
}

/** The latest commits, oldest on the left. A failure is taller as well as red. */
function CommitStrip({ repository, commits }: { repository: string; commits: CommitBrief[] }): ReactNode {
  return (
    <ol
      aria-label="Recent commits"
      style={{ gridTemplateColumns: `repeat(${STRIP_LENGTH}, 1fr)` }}
      className="grid empty:hidden"
    >
      {commits
        .slice(0, STRIP_LENGTH)
        .reverse()
        .map((commit) => {
          const { status, text } = lookOfCommit(commit);
          const label = `${shortRevision(commit.revision)} ${commit.subject ?? ''}, ${text}`;
          return (
            <li key={commit.revision} data-tone={toneOf(status)}>
              <Link
                href={commitPath(repository, commit.revision)}
                aria-label={label}
                title={label}
                className="group flex h-6 items-end pr-0.75 pb-1"
              >
                <span
                  className={clsx(
                    'flex-1 rounded-xs bg-tone group-hover:opacity-100',
                    status === 'failure' ? 'h-3.5' : 'h-2',
                    status === 'pending' ? 'opacity-25' : 'opacity-75',
                  )}
                />
              </Link>
            </li>
          );
        })}
    </ol>
  );
}

function Running({ project: { name, running, runningCount } }: { project: ProjectView }): ReactNode {
  return (
    <ul aria-label="Running" className="text-sm">
      {running.map((build) => (
        <li key={buildPath(build)} className="flex items-center gap-2">
          <div className="max-w-1/2 shrink-0">
            <BuildLink build={build}>{nameWithin(name, build.builder)}</BuildLink>
          </div>
          <span className="flex min-w-0 text-muted">{build.branch && <RefName name={build.branch} />}</span>
          <Line text={progressText(build)} className="flex-1 text-right text-muted" />
        </li>
      ))}
      {runningCount > running.length && (
        <li className="pl-5 leading-6">
          <Link
            href={withQuery('/?view=waterfall', { repository: name })}
            className="text-link hover:underline"
          >
            {runningCount - running.length} more in progress
          </Link>
        </li>
      )}
    </ul>
  );
}

function ActiveRef({ repository, branch }: { repository: string; branch: RefView }): ReactNode {
  const { name, isOwn, commit } = branch;
  return (
    <li>
      <Link
        href={commitPath(repository, commit.revision)}
        title={commit.subject ?? undefined}
        className="-mx-1.5 flex h-6 items-center gap-2 rounded-md px-1.5 hover:bg-hover"
      >
        <StateIcon {...lookOfRef(branch)} />
        <RefName name={name ?? ''} />
        {isOwn && <Badge>yours</Badge>}
        <span className="ml-auto text-xs text-muted">
          {commit.when && <RelativeTime time={commit.when} />}
        </span>
      </Link>
    </li>
  );
}

function Counts({ project: { name, refCounts } }: { project: ProjectView }): ReactNode {
  const { branch, pullRequest, tag } = refCounts;
  const counts = [
    `${branch.toLocaleString('en')} ${branch === 1 ? 'branch' : 'branches'}`,
    pullRequest > 0 && plural(pullRequest, 'pull request'),
    tag > 0 && plural(tag, 'tag'),
  ];
  return (
    <div className="flex justify-between gap-3 leading-6 text-muted *:hover:text-ink *:hover:underline">
      <Link href={namedPath('repositories', name)} className="truncate">
        {counts.filter(Boolean).join(' · ')}
      </Link>
      <Link href={withQuery('/?view=waterfall', { repository: name })} aria-label={`Waterfall of ${name}`}>
        Waterfall
      </Link>
    </div>
  );
}
