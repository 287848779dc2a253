import type { ReactNode } from 'react';
import type { EditPreview } from '../../main/model/views/farm/config.ts';
import type { NewProject } from '../../main/model/views/farm/project.ts';
import type { Section, TypedShape } from '../../main/model/views/shape.ts';
import { call } from '../api/http.ts';
import { namedPath } from '../api/paths.ts';
import { openSubmission } from '../commands/submission.ts';
import { NameRow } from '../configure/entry-fields.tsx';
import { CheckedForm } from '../configure/form/checked-form.tsx';
import { Control } from '../configure/form/control.tsx';
import { Segments } from '../configure/form/inputs.tsx';
import { recipeShapes } from '../configure/form/recipe.tsx';
import { Heading, Row } from '../configure/form/row.tsx';
import { StepList } from '../configure/form/step-list.tsx';
import { withoutUnfinished } from '../configure/form/unfinished.ts';
import { asMapping, fieldsOf } from '../configure/form/values.ts';
import { IMPORT_PATH } from '../configure/paths.ts';
import { useLiveCheck } from '../configure/queries.ts';
import { WithOutline } from '../configure/with-outline.tsx';
import { Button } from '../ui/button.tsx';
import { Tick } from '../ui/form.tsx';
import { TextLink } from '../ui/links.tsx';
import { navigate } from '../ui/navigate.ts';
import { Screen } from '../ui/screen.tsx';
import { Warning } from '../ui/warning.tsx';
import { DetectedProject } from './detected-project.tsx';
import { FoundBuilders, FoundJobs } from './found-builders.tsx';
import { builtBy, LocationForm, type ProjectDraft, useProjectDraft } from './location-form.tsx';
import { PipelineGrant } from './pipeline-grant.tsx';

export default function AddProjectScreen(): ReactNode {
  const [draft, setDraft] = useProjectDraft();
  return (
    <Screen title="Add project">
      <WithOutline>
        {(_outline, sections) =>
          draft ? (
            <Proposal sections={sections} draft={draft} onChange={setDraft} />
          ) : (
            <div className="m-auto flex w-full max-w-xl flex-col items-center gap-5 px-6 py-8">
              <h2 className="text-xl font-semibold tracking-tight">Where is the project?</h2>
              <LocationForm />
              <p className="text-sm text-muted">
                Coming from Buildbot? <TextLink href={IMPORT_PATH}>Import a master.cfg</TextLink>.
              </p>
            </div>
          )
        }
      </WithOutline>
    </Screen>
  );
}

interface ProposalProps {
  sections: Section[];
  draft: ProjectDraft;
  onChange: (draft: ProjectDraft | undefined) => void;
}

function Proposal({ sections, draft, onChange }: ProposalProps): ReactNode {
  const { proposal, recipe, buildBy, ...project } = draft;
  const { recipes } = proposal;
  const found = buildBy === 'steps' ? null : proposal[buildBy];
  const builders = sections.find(({ key }) => key === 'builders')?.shape;
  const fields = builders?.kind === 'map' ? fieldsOf(builders.value, {}) : [];
  const step = recipeShapes(fields)?.step;
  const toolsField = fields.find(({ key }) => key === 'tools');
  const path = `builders.${project.name}.steps`;

  const check = (body: NewProject): Promise<EditPreview> => call('POST /projects/preview', { body });
  const oldHistoryName = useLiveCheck('preview', withoutUnfinished(project), check).result?.oldHistoryName;

  async function add(): Promise<void> {
    const { buildset } = await call('POST /projects', { body: project });
    if (buildset === null) navigate(namedPath('repositories', project.name));
    else openSubmission({ buildset });
    onChange(undefined);
  }

  const edited = recipes.map((each) =>
    buildBy === 'steps' && each.label === recipe
      ? { ...each, tools: project.tools, steps: project.steps }
      : each,
  );
  // The edits to the current recipe are kept, so that they are there when the user switches back.
  const kept = { ...draft, proposal: { ...proposal, recipes: edited } };
  const choice = recipes.length > 1 && (
    <Segments<string>
      label="Kind of project"
      options={Object.fromEntries(recipes.map(({ label }) => [label, label]))}
      value={recipe}
      onChange={(chosen) => {
        const { tools, steps = [], bisect } = recipes.find(({ label }) => label === chosen) ?? {};
        onChange({ ...kept, recipe: chosen, tools, steps, bisect });
      }}
    />
  );
  return (
    <CheckedForm
      label="Add project"
      check={check}
      draft={project}
      written={{ [path]: project.steps, [`builders.${project.name}.tools`]: project.tools }}
      path={path}
      submit="Add and build"
      save={add}
      cancelButton={<Button onClick={() => onChange(undefined)}>Back</Button>}
    >
      {(nameErrors) => (
        <>
          <DetectedProject proposal={proposal} buildBy={buildBy} />
          {proposal.addedAs !== null && (
            <Warning>
              {`The farm has this repository already, as ${proposal.addedAs}. A second entry builds each commit twice.`}
            </Warning>
          )}
          {proposal.subfolder && (
            <Warning>
              {`${proposal.subfolder} is part of a larger repository, so all of that is added, and its steps run in its top folder.`}
            </Warning>
          )}
          <NameRow
            name={project.name}
            help={
              project.pipeline
                ? `For its repository. Its builders are named ${project.name}/…`
                : 'For its repository, its builder, and the scheduler that builds each new commit.'
            }
            errors={nameErrors}
            onChange={(name) => onChange({ ...draft, name, history: undefined })}
          />
          {proposal.workflows && (
            <Row label="Build by">
              {() => (
                <div className="pt-1">
                  <Segments<string>
                    label="Build by"
                    options={{
                      ...(proposal.pipeline && { pipeline: '.headrace.yaml' }),
                      workflows: 'GitHub workflows',
                      steps: 'Proposed steps',
                    }}
                    value={buildBy}
                    onChange={(chosen) => onChange(builtBy(chosen as typeof buildBy, kept))}
                  />
                </div>
              )}
            </Row>
          )}
          {oldHistoryName && (
            <Row
              label="History"
              help={`Continue takes over the deleted project's builds. New starts at build 1, and keeps the old builds as ${oldHistoryName}.`}
            >
              {() => (
                <Segments<string>
                  label="History"
                  options={{ continue: 'Continue', new: 'New' }}
                  value={project.history ?? ''}
                  onChange={(chosen) =>
                    onChange({ ...draft, history: chosen === 'new' ? 'new' : 'continue' })
                  }
                />
              )}
            </Row>
          )}
          {found && buildBy === 'workflows' ? (
            <FoundJobs
              url={project.url}
              found={found}
              grant={project.pipeline ?? {}}
              onChange={(pipeline) => onChange({ ...draft, pipeline })}
            />
          ) : found ? (
            <>
              <Heading>Builders</Heading>
              <FoundBuilders plan={found.plan} />
            </>
          ) : (
            <>
              <Heading aside={choice}>Steps</Heading>
              {step && (
                <StepList
                  isStrict
                  key={recipe}
                  shape={withoutRepository(step)}
                  path={path}
                  steps={project.steps}
                  onChange={(steps) => onChange({ ...draft, steps: steps.map(asMapping) })}
                />
              )}
              {toolsField && (
                <Row
                  label="Tools"
                  help="The versions that the steps get. A worker that lacks one installs it."
                >
                  {(labelling) => (
                    <Control
                      key={recipe}
                      shape={toolsField.shape}
                      fallback={undefined}
                      labelling={labelling}
                      value={project.tools}
                      onChange={(tools) => onChange({ ...draft, tools: tools as NewProject['tools'] })}
                    />
                  )}
                </Row>
              )}
              <Tick
                label="Find culprits by bisection"
                hint="Repeats these steps on older commits. Leave it off if one of them deploys."
                checked={project.bisect ?? false}
                onChange={({ target }) => onChange({ ...draft, bisect: target.checked })}
              />
              {proposal.canWritePipeline && (
                <Tick
                  label="Keep the steps in the repository"
                  hint="Writes a .headrace.yaml into the folder, for you to commit."
                  checked={project.writePipeline ?? false}
                  onChange={({ target: { checked } }) =>
                    onChange({ ...draft, writePipeline: checked, pipeline: checked ? {} : undefined })
                  }
                />
              )}
            </>
          )}
          {project.pipeline && (
            <PipelineGrant
              wants={found ?? { secrets: [], locks: [], warnings: [], actions: [] }}
              grant={project.pipeline}
              onChange={(pipeline) => onChange({ ...draft, pipeline })}
            />
          )}
          <p className="text-sm text-muted">
            {project.pipeline
              ? 'The first build leaves out builders that use a secret or have side effects.'
              : 'The steps run on this machine, in a copy of what is committed.'}{' '}
            You can change all of this later.
          </p>
        </>
      )}
    </CheckedForm>
  );
}

/** Drops the `repository` option from the step types, since they use the repository that is being added. */
function withoutRepository(step: TypedShape): TypedShape {
  const types = step.types.map((type) => ({
    ...type,
    fields: type.fields.filter(({ key }) => key !== 'repository'),
  }));
  return { ...step, types };
}
