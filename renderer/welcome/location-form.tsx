import { useMutation } from '@tanstack/react-query';
import { FolderOpen } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import type { NewProject, ProjectProposal } from '../../main/model/views/farm/project.ts';
import { BASE } from '../api/base.ts';
import { call } from '../api/http.ts';
import { useDraft } from '../configure/drafts.ts';
import { Input } from '../configure/form/inputs.tsx';
import { ADD_PROJECT_PATH } from '../configure/paths.ts';
import { Button } from '../ui/button.tsx';
import { navigate } from '../ui/navigate.ts';
import { ErrorText } from '../ui/text.tsx';

export interface ProjectDraft extends NewProject {
  proposal: ProjectProposal;
  /** The label of the recipe that the steps began as. */
  recipe: string;
  buildBy: ProjectProposal['buildBy'];
}

/** The draft as it begins for one of the ways to build a project. */
export function builtBy(
  buildBy: ProjectDraft['buildBy'],
  { name, url, history, proposal, recipe }: Omit<ProjectDraft, 'buildBy' | 'steps'>,
): ProjectDraft {
  const draft = { name, url, history, proposal, recipe, buildBy };
  if (buildBy !== 'steps') return { ...draft, steps: [], pipeline: proposal[buildBy]?.grant };
  const { tools, steps = [], bisect } = proposal.recipes.find(({ label }) => label === recipe) ?? {};
  return { ...draft, tools, steps, bisect };
}

export function useProjectDraft(): ReturnType<typeof useDraft<ProjectDraft>> {
  return useDraft<ProjectDraft>('project');
}

/** Asks where a project is, and leads on to the steps that the master proposes for it. */
export function LocationForm(): ReactNode {
  const id = useId();
  const notesId = useId();
  const [location, setLocation] = useState('');
  const [, setDraft] = useProjectDraft();
  const desktop = window.headrace;
  const propose = useMutation({
    mutationFn: (chosen: string) => call('POST /projects/proposal', { body: { location: chosen } }),
  });

  function look(chosen: string | null): void {
    if (chosen === null) return;
    setLocation(chosen);
    propose.mutate(chosen, {
      onSuccess(proposal) {
        const { name, url, buildBy, recipes } = proposal;
        setDraft(builtBy(buildBy, { name, url, proposal, recipe: recipes[0]?.label ?? '' }));
        navigate(ADD_PROJECT_PATH, { replace: window.location.pathname === BASE + ADD_PROJECT_PATH });
      },
    });
  }

  return (
    <form
      className="flex w-full flex-col gap-1.5 text-left"
      onSubmit={(event) => {
        event.preventDefault();
        look(location);
      }}
    >
      <label htmlFor={id} className="text-sm font-medium">
        Folder or repository URL
      </label>
      <div className="flex gap-2 [&>button]:h-8.5">
        <Input
          id={id}
          required
          autoFocus
          aria-describedby={notesId}
          aria-invalid={propose.isError}
          placeholder="~/code/widget or git@example.org:widget.git"
          value={location}
          onChange={setLocation}
        />
        {desktop && (
          <Button icon={FolderOpen} onClick={() => void desktop.chooseFolder().then(look)}>
            Choose folder
          </Button>
        )}
        <Button type="submit" variant="primary" busy={propose.isPending}>
          Continue
        </Button>
      </div>
      <div id={notesId} aria-live="polite" className="text-sm text-muted">
        {propose.error ? (
          <ErrorText>{propose.error.message}</ErrorText>
        ) : propose.isPending ? (
          'Looking at its files…'
        ) : (
          'Headrace uses its .headrace.yaml or its GitHub workflows, or else proposes steps.'
        )}
      </div>
    </form>
  );
}
