import { Play } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { CommitDetail } from '../../main/model/views/results/project-status.ts';
import { useList } from '../api/queries.ts';
import { type Force, ForceForm } from '../commands/force-form.tsx';
import { ParameterFields, readParameters, useParameters } from '../commands/parameter-fields.tsx';
import { shortRevision } from '../format/text.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Field, type FieldReader } from '../ui/form.tsx';
import { useMay } from '../users/me.tsx';
import { forceTargets } from './force-targets.ts';

/** Forces a commit that no scheduler has built, such as the tip of a branch that is older than its project. */
export function BuildCommitButton({ commit }: { commit: CommitDetail }): ReactNode {
  const [open, setOpen] = useState(false);
  const targets = forceTargets(commit.repository, useList('builders').data ?? []);
  if (!useMay()('force') || targets.length === 0) return null;
  return (
    <>
      <Button icon={Play} onClick={() => setOpen(true)}>
        Build
      </Button>
      {open && <BuildCommitDialog commit={commit} targets={targets} onClose={() => setOpen(false)} />}
    </>
  );
}

interface DialogProps {
  commit: CommitDetail;
  targets: string[];
  onClose: () => void;
}

function BuildCommitDialog({ commit: { revision, refs }, targets, onClose }: DialogProps): ReactNode {
  const [name, setName] = useState(targets[0] ?? '');
  const parameters = useParameters([name]);
  const read = (field: FieldReader): Force => ({
    name,
    body: { branch: field('branch'), revision, properties: readParameters(parameters, field) },
  });
  return (
    <Dialog title={`Build ${shortRevision(revision)}`} onClose={onClose}>
      <ForceForm read={read} onClose={onClose}>
        <Field
          name="builder"
          label="Builder or pipeline"
          choices={targets}
          onChange={({ target }) => setName(target.value)}
        />
        {refs.length > 0 && <Field name="branch" label="Branch" choices={refs} />}
        <ParameterFields key={name} parameters={parameters} />
      </ForceForm>
    </Dialog>
  );
}
