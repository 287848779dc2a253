import { rm } from 'node:fs/promises';
import { dirname, isAbsolute } from 'node:path';
import { BadName, previewOf } from '../config/editing/preview.ts';
import { describeSections } from '../config/editing/sections.ts';
import { addEntryTask, nameRepositoryTask } from '../config/editing/tasks.ts';
import type { LiveConfig } from '../config/live-config.ts';
import { entryName } from '../config/schema/entry-name.ts';
import type { Farm } from '../model/farm.ts';
import type { Rename } from '../model/rename.ts';
import type { EditPreview } from '../model/views/farm/config.ts';
import type { Grant, NewProject, ProjectProposal } from '../model/views/farm/project.ts';
import type { PushPlanView } from '../model/views/starting/push-plan.ts';
import type { Renamer } from '../queue/renamer.ts';
import type { Names } from '../store/names.ts';
import { unquotePath } from '../text/pasted-path.ts';
import { git, locate } from '../vcs/git/git.ts';
import type { RepositorySummary } from '../vcs/git/inspect.ts';
import { type Entry, repositoryAt, inspectRepository, subfolderOf } from '../vcs/inspect.ts';
import type { WorkerLabels } from '../workers/worker-labels.ts';
import { findPipeline, readWorkflows } from './found-pipeline.ts';
import { buildsOnPush, describeWorkflows, planWorkflows, type Workflows } from './found-workflows.ts';
import { checkoutOf, recognise } from './recognise.ts';
import { errorsInPipeline, gitFolderAt, placeForPipeline, writePipeline } from './write-pipeline.ts';

type NewEntry = readonly [section: string, name: string, value: object];

const LOCAL_WORKER: NewEntry = ['workers', 'this-machine', { type: 'local' }];

const OWN_COMMANDS = {
  label: 'Own commands',
  evidence: null,
  // Bisection repeats the steps, and the commands that the user types might deploy.
  bisect: false,
};

/** Recognises a repository's kind of project, and adds it to the farm with a builder or with its own pipeline. */
export class Projects {
  /**
   * The workflows that were read last. Each checkbox in "Add project" asks for a new plan, which must not clone the
   * repository again.
   */
  private lastRead?: Workflows;

  constructor(
    private readonly config: Pick<LiveConfig, 'file' | 'current' | 'text' | 'check' | 'edit'>,
    private readonly names: Names,
    private readonly renamer: Pick<Renamer, 'transfer'>,
    private readonly labels: Pick<WorkerLabels, 'fits'>,
  ) {}

  propose(given: string, signal: AbortSignal): Promise<ProjectProposal> {
    const location = unquotePath(given);
    return this.inspect(location, signal, async (files) => {
      const { farm, catalog } = this.config.current;
      const recipes = (await recognise(files, catalog)).map((kind) => ({ ...kind, bisect: files.canBisect }));
      const { url, branch } = files;
      const isGit = (await repositoryAt(url)).type === 'git';
      const folder = isGit ? gitFolderAt(url) : undefined;
      const pipeline = isGit ? await findPipeline(files, folder, this.config.current) : null;
      const workflows = await this.workflowsOf(files);
      const { files: paths, errors } = workflows.pipeline;
      const isBuiltByWorkflows =
        paths.length > 0 && (errors.length > 0 || recipes.length === 0 || (await buildsOnPush(workflows)));
      return {
        name: freeName(files.name, (each) => isTaken(each, farm)),
        url,
        addedAs: this.repositoryWith(url),
        subfolder: await subfolderOf(url, location, dirname(this.config.file)),
        branch,
        recipes: [...recipes, { ...OWN_COMMANDS, steps: [checkoutOf(files), { name: 'build' }] }],
        pipeline,
        workflows:
          paths.length > 0 ? await describeWorkflows(workflows, { farm, labels: this.labels }) : null,
        buildBy: pipeline ? 'pipeline' : isBuiltByWorkflows ? 'workflows' : 'steps',
        canWritePipeline: folder !== undefined && !pipeline,
      };
    });
  }

  async plan(url: string, grant: Grant, signal: AbortSignal): Promise<PushPlanView> {
    const workflows =
      this.lastRead?.url === url
        ? this.lastRead
        : await this.inspect(url, signal, (files) => this.workflowsOf(files));
    return planWorkflows(workflows, grant, { farm: this.config.current.farm, labels: this.labels });
  }

  async preview(project: NewProject): Promise<EditPreview> {
    const repository = await repositoryAt(project.url);
    const preview = await previewOf(this.config, async (text) => {
      if (project.writePipeline) placeForPipeline(project.url);
      return { text: await this.withProject(text, project, repository), alsoChanges: [] };
    });
    const inSteps =
      project.writePipeline && !preview.refusal ? await errorsInPipeline(project, this.config.current) : [];
    const errors = [...preview.errors, ...inSteps];
    return { ...preview, errors, oldHistoryName: this.oldHistoryName(project.name) };
  }

  async add(project: NewProject): Promise<void> {
    this.lastRead = undefined;
    const repository = await repositoryAt(project.url);
    const written = project.writePipeline ? await writePipeline(project, this.config.current) : undefined;
    try {
      await this.config.edit(async (text) => ({
        text: await this.withProject(text, project, repository),
        note: `Added the project ${project.name}`,
        around: (commit) => this.renamer.transfer(this.renamesFor(project), commit),
      }));
    } catch (error) {
      if (written !== undefined) await rm(written, { force: true });
      throw error;
    }
  }

  private inspect<Value>(
    location: string,
    signal: AbortSignal,
    use: (summary: RepositorySummary) => Promise<Value>,
  ): Promise<Value> {
    return inspectRepository(location, { home: dirname(this.config.file), signal }, use);
  }

  private repositoryWith(url: string): string | null {
    const home = dirname(this.config.file);
    const found = [...this.config.current.farm.repositories.values()].find(
      ({ type, options }) => type === 'git' && locate(git.options.parse(options).url, home) === url,
    );
    return found?.name ?? null;
  }

  private async workflowsOf(summary: RepositorySummary): Promise<Workflows> {
    const { url, branch } = summary;
    this.lastRead = { url, branch, pipeline: await readWorkflows(summary, this.config.current) };
    return this.lastRead;
  }

  /** A free name for the history that a deleted project has left under this one. Undefined if there is none. */
  private oldHistoryName(name: string): string | undefined {
    const { farm } = this.config.current;
    if (name === '' || isTaken(name, farm) || !this.hasHistory(name)) return undefined;
    return freeName(`${name}-old`, (each) => isTaken(each, farm) || this.hasHistory(each));
  }

  private hasHistory(name: string): boolean {
    return this.names.hasVerdicts(name) || this.names.buildersOfProject(name).length > 0;
  }

  private renamesFor({ name: from, history }: NewProject): Rename[] {
    const to = history === 'new' ? this.oldHistoryName(from) : undefined;
    if (to === undefined) return [];
    const builders = this.names.buildersOfProject(from);
    return [
      ...['repository', 'scheduler'].map((kind) => ({ kind, from, to })),
      ...builders.map((builder) => ({ kind: 'builder', from: builder, to: to + builder.slice(from.length) })),
    ];
  }

  private async withProject(original: string, project: NewProject, repository: Entry): Promise<string> {
    const { name, history } = project;
    const { farm, catalog } = this.config.current;
    BadName.check(name, 'project', isTaken(name, farm));
    if (history === undefined && this.oldHistoryName(name) !== undefined) {
      throw new BadName(
        'conflict',
        `A deleted project was called "${name}", and its builds are still kept. Choose another name, or set the history to "continue" or "new".`,
      );
    }
    // Polling a local folder is cheap.
    const polled = { ...repository, ...(isAbsolute(repository.url ?? '') && { pollInterval: '5s' }) };
    const hasPipeline = project.pipeline !== undefined || project.writePipeline === true;
    const entries = (hasPipeline ? pipelineEntries : builderEntries)(project, polled, farm);
    let text = await nameRepositoryTask.run(original, describeSections(catalog));
    for (const [section, key, value] of entries) text = await addEntryTask.run(text, section, key, value);
    return text;
  }
}

function builderEntries(
  { name, tools, steps, bisect }: NewProject,
  repository: Entry,
  farm: Farm,
): NewEntry[] {
  // The branches of a working folder are all its owner's, who wants to hear of each commit.
  const isGitFolder = gitFolderAt(repository.url ?? '') !== undefined;
  const local = [...farm.workers.values()].find(({ type }) => type === 'local')?.name;
  const sourced = steps.map((step) =>
    step.type === 'checkout' ? { type: step.type, repository: name, ...step } : step,
  );
  const options = {
    ...(!farm.strict && { strict: true }),
    ...(bisect && { bisect }),
    ...(tools && { tools }),
  };
  return [
    ...(local ? [] : [LOCAL_WORKER]),
    ['repositories', name, repository],
    ['builders', name, { workers: [local ?? LOCAL_WORKER[1]], ...options, steps: sourced }],
    [
      'schedulers',
      name,
      { type: 'change', repository: name, ...(isGitFolder && { branches: ['**'] }), builders: [name] },
    ],
  ];
}

function pipelineEntries(
  { name, pipeline: grant = {} }: NewProject,
  repository: object,
  farm: Farm,
): NewEntry[] {
  const newLocks = [...new Set(grant.locks)].filter((lock) => !farm.locks.has(lock));
  return [
    ...(farm.workers.size > 0 ? [] : [LOCAL_WORKER]),
    ...newLocks.map((lock): NewEntry => ['locks', lock, {}]),
    ['repositories', name, { ...repository, pipeline: Object.keys(grant).length > 0 ? grant : true }],
  ];
}

function isTaken(name: string, { builders, changeSources, repositories, schedulers }: Farm): boolean {
  const isMatrix = [...builders.values()].some(({ group }) => group === name);
  return isMatrix || [builders, changeSources, repositories, schedulers].some((entries) => entries.has(name));
}

function freeName(wanted: string, isUsed: (name: string) => boolean): string {
  const cleaned = wanted.replace(/[^\p{L}\p{N}_.+-]+/gu, '-').replace(/^[.+-]+|[.-]+$/g, '');
  const base = entryName.safeParse(cleaned).success ? cleaned : 'project';
  let name = base;
  for (let repeat = 2; isUsed(name); repeat++) name = `${base}-${repeat}`;
  return name;
}
