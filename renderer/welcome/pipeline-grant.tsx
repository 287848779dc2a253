import type { ReactNode } from 'react';
import type { FoundPipeline, Grant } from '../../main/model/views/farm/project.ts';
import { useList } from '../api/queries.ts';
import { Input } from '../configure/form/inputs.tsx';
import { Heading, Row } from '../configure/form/row.tsx';
import { useOutline } from '../configure/queries.ts';
import { Tick } from '../ui/form.tsx';
import { Warning } from '../ui/warning.tsx';

interface GrantProps {
  /** What the file asks for. */
  wants: Pick<FoundPipeline, 'secrets' | 'locks' | 'warnings' | 'actions'>;
  grant: Grant;
  onChange: (grant: Grant) => void;
}

/** What a repository's pipeline may use of the farm. */
export function PipelineGrant({ wants, grant, onChange }: GrantProps): ReactNode {
  const workers = useList('workers').data ?? [];
  const knownSecrets = useOutline().data?.names.secret ?? [];
  const all = workers.map(({ name }) => name);
  const chosen = grant.workers ?? all;
  // A farm with no worker gets a local one.
  const usesLocal =
    all.length === 0 || workers.some(({ name, type }) => type === 'local' && chosen.includes(name));

  function toggleWorker(worker: string): void {
    const next = all.filter((name) => chosen.includes(name) !== (name === worker));
    onChange({ ...grant, workers: next.length === all.length ? undefined : next });
  }

  function toggleSecret(secret: string): void {
    const next = wants.secrets.filter(({ name }) => isGranted(name) !== (name === secret));
    const secrets = Object.fromEntries(next.map((each) => [each.name, each.grant]));
    onChange({ ...grant, secrets: next.length > 0 ? secrets : undefined });
  }

  function isGranted(secret: string): boolean {
    return Object.hasOwn(grant.secrets ?? {}, secret);
  }

  return (
    <>
      <Heading>What it may use</Heading>
      <p className="text-sm text-muted">
        Whoever can push can change its pipeline, so its builds get only what is granted here.
      </p>
      <Row
        label="Workers"
        help={grant.workers || all.length === 0 ? undefined : 'With all ticked, it gets later workers too.'}
      >
        {() => (
          <Choices label="Workers">
            {all.length === 0 && <p className="leading-6">This machine, which is added as a local worker</p>}
            {workers.map(({ name, type, labels }) => (
              <Tick
                key={name}
                label={name}
                hint={[type, ...labels].join(', ')}
                checked={chosen.includes(name)}
                onChange={() => toggleWorker(name)}
              />
            ))}
          </Choices>
        )}
      </Row>
      {wants.secrets.length > 0 && (
        <Row
          label="Secrets"
          help={`${grant.files ? 'One that is not granted is empty.' : 'A commit fails if it needs one that is not granted.'} Tries and pull requests get none.`}
        >
          {() => (
            <Choices label="Secrets">
              {wants.secrets.map(({ name, builders, refs }) => (
                <Tick
                  key={name}
                  label={name}
                  hint={`on ${refs}, for ${builders.join(', ')}${knownSecrets.includes(name) ? '' : ' (the farm has no such secret yet)'}`}
                  checked={isGranted(name)}
                  onChange={() => toggleSecret(name)}
                />
              ))}
            </Choices>
          )}
        </Row>
      )}
      {wants.actions.length > 0 && (
        <Row
          label="Actions from"
          help={`The server or folder from which git fetches ${wants.actions.join(', ')}.`}
        >
          {(labelling) => (
            <Input
              {...labelling}
              placeholder="https://github.com"
              value={grant.actionsUrl ?? ''}
              onChange={(text) => onChange({ ...grant, actionsUrl: text || undefined })}
            />
          )}
        </Row>
      )}
      {wants.locks.length > 0 && (
        <Row label="Locks" help="It cannot be built without them. Those that the farm lacks are added.">
          {() => <p className="pt-1.5">{wants.locks.join(', ')}</p>}
        </Row>
      )}
      {wants.warnings.map((warning) => (
        <Warning key={warning}>{warning}</Warning>
      ))}
      {usesLocal && (
        <Warning>
          A command on a local worker can read all your files and the farm’s secrets, whatever is granted. Use
          a local worker only if you trust everyone who can push to this repository.
        </Warning>
      )}
    </>
  );
}

function Choices({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <div role="group" aria-label={label} className="max-h-44 overflow-y-auto pt-1">
      {children}
    </div>
  );
}
