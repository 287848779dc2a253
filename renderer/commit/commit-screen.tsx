import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { RotateCw } from 'lucide-react';
import { type ReactNode } from 'react';
import { Link, Redirect } from 'wouter';
import type { CommitDetail } from '../../main/model/views/results/project-status.ts';
import { call } from '../api/http.ts';
import { buildsetPath, namedPath } from '../api/paths.ts';
import { resource } from '../api/queries.ts';
import { AT_FIRST, FileList, Message } from '../changes/change-details.tsx';
import { Due } from '../changes/outcome.tsx';
import { CommandButton } from '../commands/command-button.tsx';
import { CoverageSection } from '../coverage/coverage-section.tsx';
import { plural, shortRevision } from '../format/text.ts';
import { useKeptState } from '../history/use-kept-state.ts';
import { problemPath } from '../problems/queries.ts';
import { subjectName } from '../problems/subject.tsx';
import { lookOfCommit, StateBadge } from '../projects/commit-state.tsx';
import { FailureList } from '../projects/failure-list.tsx';
import { PROJECTS_PATH, refPath } from '../projects/queries.ts';
import { Fact, Facts } from '../ui/facts.tsx';
import { FileErrors } from '../ui/file-errors.tsx';
import { TextLink } from '../ui/links.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { RefName } from '../ui/ref-name.tsx';
import { Screen } from '../ui/screen.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { BuildCommitButton } from './build-commit.tsx';
import { CommitBuilds } from './commit-builds.tsx';
import { Section } from './section.tsx';

/** The most failures that the API gives for a commit. */
const FAILURES_LISTED = 10;

export function CommitScreen({ repository, revision }: { repository: string; revision: string }): ReactNode {
  const params = { name: repository, revision };
  const [wanted, setWanted] = useKeptState('wanted of the commit', AT_FIRST);
  const query = useQuery({
    ...resource(['projects'], 'GET /repositories/:name/commits/:revision', { params, query: wanted }),
    placeholderData: keepPreviousData,
  });
  const commit = query.data;
  const more = { busy: query.isPlaceholderData, onMore: (size: object) => setWanted({ ...wanted, ...size }) };
  if (commit?.try) return <Redirect to={buildsetPath(commit.try)} replace />;
  return (
    <Screen
      title={commit?.subject || shortRevision(revision)}
      trail={[
        { text: 'Projects', href: PROJECTS_PATH },
        { text: repository, href: namedPath('repositories', repository) },
      ]}
      summary={
        commit && (
          <span role="status" aria-label="Status">
            <StateBadge {...lookOfCommit(commit)} />
          </span>
        )
      }
      actions={commit && <CommitAction commit={commit} />}
    >
      <Loaded query={query}>
        {(loaded) => (
          <>
            <CommitFacts commit={loaded} />
            {loaded.comments.trim().includes('\n') && (
              <Section title="Message">
                <Message change={loaded} {...more} />
              </Section>
            )}
            {loaded.errors.length > 0 && (
              <Section title="Errors in its pipeline">
                <FileErrors label="Pipeline errors" errors={loaded.errors} />
              </Section>
            )}
            {loaded.failures.length > 0 && (
              <Section title="Failures">
                <FailureList repository={repository} failures={loaded.failures} />
                {loaded.failures.length >= FAILURES_LISTED && (
                  <p className="mt-2 text-sm text-muted">
                    These are the first {FAILURES_LISTED}. Each build lists all of its own.
                  </p>
                )}
              </Section>
            )}
            {loaded.broke.length > 0 && <Broke commit={loaded} />}
            <CommitBuilds commit={loaded} />
            <CoverageSection builds={loaded.builds} />
            {loaded.fileCount > 0 && (
              <Section title={plural(loaded.fileCount, 'file')}>
                <FileList change={loaded} {...more} />
              </Section>
            )}
          </>
        )}
      </Loaded>
    </Screen>
  );
}

function CommitAction({ commit }: { commit: CommitDetail }): ReactNode {
  if (commit.state === 'none') return <BuildCommitButton commit={commit} />;
  if (commit.state !== 'failed') return null;
  const params = { name: commit.repository, revision: commit.revision };
  return (
    <CommandButton
      needs="force"
      icon={RotateCw}
      run={() => call('POST /repositories/:name/commits/:revision/rebuild', { params })}
    >
      {commit.errors.length > 0 && commit.failures.length === 0 ? 'Build again' : 'Rebuild failed'}
    </CommandButton>
  );
}

function CommitFacts({ commit }: { commit: CommitDetail }): ReactNode {
  const { repository, revision, who, when, refs, dueAt } = commit;
  return (
    <Facts>
      <Fact name="Revision">
        <code className="text-sm">{revision}</code>
      </Fact>
      {who && <Fact name="Author">{who}</Fact>}
      {when && (
        <Fact name="Committed">
          <RelativeTime time={when} />
        </Fact>
      )}
      {refs.length > 0 && (
        <Fact name="On">
          <div className="flex flex-wrap gap-x-3">
            {refs.map((name) => (
              <Link
                key={name}
                href={refPath(repository, name)}
                className="flex min-w-0 text-link hover:underline"
              >
                <RefName name={name} />
              </Link>
            ))}
          </div>
        </Fact>
      )}
      {dueAt && (
        <Fact name="Waiting">
          <Due time={dueAt} />
        </Fact>
      )}
    </Facts>
  );
}

function Broke({ commit: { broke } }: { commit: CommitDetail }): ReactNode {
  return (
    <Section title="This commit broke">
      <ul>
        {broke.map((each) => (
          <li key={each.problem} className="flex items-baseline gap-2 leading-6 *:truncate">
            <TextLink href={problemPath(each.problem)}>{subjectName(each)}</TextLink>{' '}
            <span className="text-sm text-muted">on {each.builder}</span>
          </li>
        ))}
      </ul>
    </Section>
  );
}
