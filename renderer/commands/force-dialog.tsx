import type { ReactNode } from 'react';
import { useBranches, useList } from '../api/queries.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Field, type FieldReader, Tick } from '../ui/form.tsx';
import { Only } from '../users/me.tsx';
import { type Force, ForceForm } from './force-form.tsx';
import { ParameterFields, readParameters, useParameters } from './parameter-fields.tsx';
import { parseProperties } from './properties.ts';

export function ForceDialog({ builder, onClose }: { builder: string; onClose: () => void }): ReactNode {
  const branches = useBranches(builder).data?.items;
  const parameters = useParameters([builder]);
  const workflow = useList('builders').data?.find(({ name }) => name === builder)?.workflow;

  function read(field: FieldReader): Force {
    const parsed = parseProperties(
      field('properties') ?? '',
      parameters.map(({ name }) => name),
    );
    if ('error' in parsed) throw new Error(parsed.error);
    return {
      name: workflow && field('whole') ? workflow : builder,
      body: {
        branch: field('branch'),
        revision: field('revision'),
        reason: field('reason'),
        clean: field('clean') !== undefined,
        properties: { ...parsed.properties, ...readParameters(parameters, field) },
      },
    };
  }

  return (
    <Dialog title={`Force ${builder}`} onClose={onClose}>
      <ForceForm read={read} onClose={onClose}>
        <div className="grid grid-cols-2 gap-3">
          <Field name="branch" label="Branch" placeholder="The default branch" suggestions={branches} />
          <Field name="revision" label="Revision" placeholder="The latest" />
        </div>
        <Field name="reason" label="Reason" placeholder="Shown on the build" />
        {workflow && (
          <Tick
            name="whole"
            label="The whole workflow"
            hint="Otherwise only this job and those that it needs"
          />
        )}
        {workflow && parameters.length > 0 ? (
          <section aria-label="Inputs" className="flex flex-col gap-3 border-y py-3">
            <h3 className="font-semibold">Inputs</h3>
            <ParameterFields parameters={parameters} />
          </section>
        ) : (
          <ParameterFields parameters={parameters} />
        )}
        <Only needs="admin">
          <Field
            name="properties"
            label="Properties"
            multiline
            hint={`One name=value on each line.${workflow ? ' The workflow sees them as vars.' : ''}`}
          />
        </Only>
        {!workflow && <Tick name="clean" label="Clean checkout" hint="Start from an empty folder" />}
      </ForceForm>
    </Dialog>
  );
}
