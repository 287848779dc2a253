import { FolderGit2, GitBranch } from 'lucide-react';
import type { ReactNode } from 'react';
import { Code, Line } from '../ui/text.tsx';
import type { ProjectDraft } from './location-form.tsx';

/** Says what kind of project the repository holds, and which of its files shows that. */
export function DetectedProject({
  proposal: {
    url,
    branch,
    pipeline,
    recipes: [first],
  },
  buildBy,
}: Pick<ProjectDraft, 'proposal' | 'buildBy'>): ReactNode {
  return (
    <div className="mb-2 flex items-center gap-3.5 rounded-lg border bg-sunken p-4">
      <div className="grid size-10 shrink-0 place-items-center rounded-xl border bg-raised text-muted">
        <FolderGit2 size={18} />
      </div>
      <div className="min-w-0 flex-1">
        <h2 className="text-lg font-semibold">
          {buildBy === 'workflows'
            ? 'A project with GitHub workflows'
            : buildBy === 'pipeline'
              ? 'A project with a pipeline'
              : first?.evidence
                ? `${first.label} project`
                : 'A project of its own kind'}
        </h2>
        <p className="text-sm text-muted">
          {buildBy === 'workflows' ? (
            <>
              Each commit is built by its own <Code>.github/workflows</Code>, unchanged.
            </>
          ) : buildBy === 'pipeline' ? (
            <>
              Each commit is built by its own <Code>.headrace.yaml</Code>.
              {!pipeline?.isCommitted && ' That file is not committed yet, so the first build is a try.'}
            </>
          ) : first?.evidence ? (
            <>
              Recognised by its <Code>{first.evidence}</Code>.
            </>
          ) : (
            'No build file that Headrace knows is committed in its top folder. Type the command that builds it.'
          )}
        </p>
      </div>
      <div className="flex max-w-[45%] flex-col items-end text-sm text-muted *:max-w-full">
        <Line text={url} />
        <div className="flex items-center gap-1">
          <GitBranch size={12} />
          <Line text={branch} />
        </div>
      </div>
    </div>
  );
}
