import type { ReactNode } from 'react';
import { RepositoryField } from '../commands/repository-field.tsx';
import { Button } from '../ui/button.tsx';
import { Field, readerOf } from '../ui/form.tsx';
import type { Work } from './work.ts';

interface PatchOptionsProps {
  patch: string;
  /** Called at each edit, since a try uses what is typed even if the preview was not refreshed with it. */
  onType: (request: Work['request']) => void;
  onApply: (request: Work['request']) => void;
}

/** Asks what a patch applies to. Unlike a working folder, a patch does not say. */
export function PatchOptions({ patch, onType, onApply }: PatchOptionsProps): ReactNode {
  function requestIn(form: HTMLFormElement): Work['request'] {
    const field = readerOf(form);
    const level = field('level') === undefined ? undefined : Number(field('level'));
    return { patch, level, repository: field('repository'), branch: field('branch'), base: field('base') };
  }

  return (
    <form
      aria-label="What the patch applies to"
      className="flex items-end gap-3 border-b px-5 py-3 *:flex-1 [&>button]:h-8.5 [&>button]:flex-none"
      onChange={({ currentTarget }) => onType(requestIn(currentTarget))}
      onSubmit={(event) => {
        event.preventDefault();
        onApply(requestIn(event.currentTarget));
      }}
    >
      <RepositoryField />
      <Field name="branch" label="Branch" placeholder="The default" />
      <Field name="base" label="Base revision" placeholder="The latest" />
      <Field name="level" label="Folders to strip" type="number" min={0} placeholder="Automatic" />
      <Button type="submit">Apply</Button>
    </form>
  );
}
