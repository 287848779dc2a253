import type { ReactNode } from 'react';
import { RepositoryField } from '../commands/repository-field.tsx';
import { Button } from '../ui/button.tsx';
import { Field, readerOf } from '../ui/form.tsx';
import { useTryDraft } from './draft.ts';
import type { PatchTarget } from './work.ts';

/**
 * Asks what a patch applies to. Unlike a working folder, a patch does not say. A try uses what is typed, even if the
 * preview was not refreshed with it.
 */
export function PatchOptions({ onApply }: { onApply: (target: PatchTarget) => void }): ReactNode {
  const [{ target = {} }, update] = useTryDraft();

  return (
    <form
      aria-label="What the patch applies to"
      className="flex items-end gap-3 border-b px-5 py-3 *:flex-1 [&>button]:h-8.5 [&>button]:flex-none"
      onChange={({ currentTarget }) => update({ target: targetIn(currentTarget) })}
      onSubmit={(event) => {
        event.preventDefault();
        onApply(targetIn(event.currentTarget));
      }}
    >
      <RepositoryField defaultValue={target.repository} />
      <Field name="branch" defaultValue={target.branch} label="Branch" placeholder="The default" />
      <Field name="base" defaultValue={target.base} label="Base revision" placeholder="The latest" />
      <Field
        name="level"
        defaultValue={target.level}
        label="Folders to strip"
        type="number"
        min={0}
        placeholder="Automatic"
      />
      <Button type="submit">Apply</Button>
    </form>
  );
}

function targetIn(form: HTMLFormElement): PatchTarget {
  const field = readerOf(form);
  const level = field('level') === undefined ? undefined : Number(field('level'));
  return { level, repository: field('repository'), branch: field('branch'), base: field('base') };
}
