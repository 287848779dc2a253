import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { BuildReference } from '../../main/model/views/fields.ts';
import type { SharedFailure } from '../../main/model/views/results/project-status.ts';
import { nameWithin } from '../activity/columns.ts';
import { buildParams, buildPath } from '../api/paths.ts';
import { resource } from '../api/queries.ts';
import { authorName, buildName, plural } from '../format/text.ts';
import { problemPath } from '../problems/queries.ts';
import { subjectName } from '../problems/subject.tsx';
import { CommitLink } from '../ui/commit-link.tsx';
import { StatusIcon } from '../ui/status.tsx';
import { Line } from '../ui/text.tsx';
import { causeOf, countSharingCause } from './causes.ts';

const MOST_BUILDS = 4;

/** What fails, on which builders, and since which commit. */
export function FailureList({
  repository,
  failures,
}: {
  repository: string;
  failures: SharedFailure[];
}): ReactNode {
  return (
    <ul aria-label="Failures" className="flex flex-col gap-2 empty:hidden">
      {failures.map((failure, index) => (
        <Failure
          key={index}
          repository={repository}
          failure={failure}
          sharingCause={countSharingCause(failures, index)}
        />
      ))}
    </ul>
  );
}

interface FailureProps {
  repository: string;
  failure: SharedFailure;
  /** How many failures in a row share this one's cause, or 0 if an earlier row has already named that cause. */
  sharingCause: number;
}

function Failure({ repository, failure, sharingCause }: FailureProps): ReactNode {
  const { step, test, message, builds, problem, culprit, suspectCount } = failure;
  const cause = causeOf(failure);
  const [first] = builds;
  if (!first) return null;
  const name = step === null ? buildName(first) : subjectName({ ...failure, step });
  return (
    <li className="grid grid-cols-[auto_minmax(0,1fr)] items-center gap-x-2 text-sm">
      <StatusIcon status={first.result ?? 'failure'} />
      <Link
        href={problem === null ? buildPath(first) : problemPath(problem)}
        title={`${failure.suite} ${name}`.trim()}
        className="w-fit max-w-full truncate text-base leading-6 font-medium hover:underline"
      >
        {name}
      </Link>
      {step !== null && test === null ? (
        <ErrorLine build={first} step={step} message={message} />
      ) : (
        <Message text={message} />
      )}
      <div className="col-start-2 flex gap-2 leading-6 whitespace-nowrap text-muted">
        On
        {builds.slice(0, MOST_BUILDS).map((build) => (
          <Link
            key={build.builder}
            href={buildPath(build)}
            title={buildName(build)}
            className="min-w-6 truncate text-link hover:underline"
          >
            {nameWithin(repository, build.builder)}
          </Link>
        ))}
        {builds.length > MOST_BUILDS && `and ${builds.length - MOST_BUILDS} more`}
        {!cause && problem !== null && suspectCount > 0 && (
          <Link href={problemPath(problem)} className="ml-auto hover:text-ink hover:underline">
            {plural(suspectCount, 'suspect')}
          </Link>
        )}
      </div>
      {cause && sharingCause > 0 && (
        <div className="col-start-2 flex items-baseline gap-2 leading-6">
          <span className="shrink-0 text-muted">
            {culprit ? 'Culprit' : 'Suspect'}
            {sharingCause > 1 && ' of these'}
          </span>
          <CommitLink repository={repository} revision={cause.revision} subject={cause.summary} />
          <Line text={authorName(cause.who)} className="max-w-24 shrink-0 text-muted" />
        </div>
      )}
    </li>
  );
}

function Message({ text }: { text: string }): ReactNode {
  return text && <Line text={text} className="col-start-2 font-mono text-xs text-muted" />;
}

/** A step's own message is often only its exit code, so the likeliest error line of its output is shown instead. */
function ErrorLine({
  build,
  step,
  message,
}: {
  build: BuildReference;
  step: string;
  message: string;
}): ReactNode {
  const route = 'GET /builders/:name/builds/:number/explanation';
  // A finished build's output does not change, so this key spares asking again after every other build.
  const { data } = useQuery(resource(['findings', buildPath(build)], route, { params: buildParams(build) }));
  const lines = data?.failures.find((failure) => failure.step === step && failure.test === null)?.lines ?? [];
  return (
    <Message text={lines.find((line) => /\b(error|fatal)\b|:\d+:/i.test(line)) ?? lines.at(-1) ?? message} />
  );
}
