import type { ReactNode } from 'react';
import { useList } from '../api/queries.ts';
import { Field } from '../ui/form.tsx';

/** A field to choose a repository. It shows nothing unless there are several. */
export function RepositoryField({ defaultValue }: { defaultValue?: string }): ReactNode {
  const { data: polled = [] } = useList('repositories');
  const names = polled.flatMap(({ name, isChangeSource }) => (isChangeSource ? [] : name));
  return (
    names.length > 1 && (
      <Field name="repository" label="Repository" choices={names} defaultValue={defaultValue} />
    )
  );
}
